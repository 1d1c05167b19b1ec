// A second solve, by Krylov–Schur from other starts, and what follows where the two disagree.
import { brief } from '../base/format';
import { Accuracy } from './accuracy';
import type { Eigenpair, Spectrum } from './eigenpair';
import { ProductCounter } from './product-counter';
import type { Question } from './question';
import type { EigenObserver, EigenResult } from './types';

/** The check may take this many products, or this many for each of the answer's. */
const CHECK_PRODUCTS = { least: 5000, each: 10 };

export function checkAnswer(
  question: Question,
  answer: Spectrum,
  counter: ProductCounter,
  observer: EigenObserver,
): { final: Spectrum; reference?: EigenResult['reference'] } {
  const { seed, timeLimit = Infinity } = counter.options;
  const checking = new ProductCounter(
    {
      method: 'krylov',
      seed,
      timeLimit: timeLimit - counter.seconds,
      maxEvaluations: Math.max(CHECK_PRODUCTS.least, CHECK_PRODUCTS.each * counter.matvecs),
    },
    { cancelled: () => observer.cancelled?.() ?? false },
    1,
  );
  const check = question.search(checking);
  const { matvecs, seconds } = checking;
  const final = answer.status === 'converged' ? reconcile(question, answer, check, counter) : answer;
  if (check.status !== 'converged') return { final };

  // Eigenvalues that tie in modulus are equally right.
  const errors = final.pairs.slice(0, check.pairs.length).map((pair, k) => {
    const other = check.pairs[k];
    const error = Math.abs(question.height(pair) - question.height(other));
    const size = Math.hypot(other.eigenvalue, other.imaginary);
    // Values that are 0 to rounding are compared on the scale of the others.
    const scale =
      size > other.errorBound
        ? size
        : Math.max(...check.pairs.map((each) => Math.abs(each.eigenvalue)), other.errorBound);
    return error && error / scale;
  });
  const [{ eigenvalue, imaginary }] = check.pairs;
  return {
    final,
    reference: { eigenvalue, imaginary, relativeError: Math.max(...errors), matvecs, seconds },
  };
}

/** A converged answer in the light of the check. */
function reconcile(question: Question, answer: Spectrum, check: Spectrum, counter: ProductCounter): Spectrum {
  const settled = check.status === 'converged';
  const warned = (found: Spectrum, warning: string): Spectrum => ({
    ...found,
    warnings: [...found.warnings, warning],
  });
  const { tolerance } = new Accuracy(counter.options);
  const slack = (pair: Eigenpair): number =>
    pair.errorBound + tolerance * Math.hypot(pair.eigenvalue, pair.imaginary);
  const lead = (k: number): number =>
    check.pairs[k] ? question.height(check.pairs[k]) - question.height(answer.pairs[k]) : NaN;

  // A Rayleigh quotient never passes the end of the spectrum, so it is proof even if the check did not finish.
  if (question.resumable && lead(0) > slack(answer.pairs[0])) {
    return warned(
      question.search(counter, check.pairs[0].vector),
      `The first run stopped at a saddle point, with the value ${answer.pairs[0].eigenvalue}. The check went beyond ` +
        'that, and the run was continued from there.',
    );
  }
  if (!settled) {
    const reason = check.status === 'cancelled' ? 'was stopped' : 'did not converge';
    const residual = Math.max(...check.pairs.map((pair) => pair.residual));
    return warned(
      answer,
      `The answer is unchecked: the Krylov reference ${reason}, at a residual of ${brief(residual)}.`,
    );
  }
  const missed = check.pairs.find(
    (pair, k) => answer.pairs[k] && lead(k) > slack(answer.pairs[k]) + slack(pair),
  );
  return missed
    ? warned(check, `The first run missed the eigenvalue ${missed.eigenvalue}. This is the check's answer.`)
    : answer;
}
