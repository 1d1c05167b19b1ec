// A method file's lineSearch, secant and scaling, as parts of our own loop.
import { describe } from '../base/describe';
import { brief } from '../base/format';
import type { MatrixOptions } from '../base/resolve-options';
import type { Vectors } from '../linalg/vectors';
import type { Budget } from '../solver/budget';
import type { StepSearch } from '../solver/line-search/line-search';
import type { InitialMatrix } from '../solver/memory/initial-matrix';
import type { Pair } from '../solver/memory/memory';
import { noModification, type Secant } from '../solver/modification';
import { makePlan, type Ingredients, type Plan } from '../solver/plan';
import { copyVector, type OwnMethod } from './own-method';
import type { LineSearchInput, ScalingInput, SecantInput } from './types';

/** Our plan, with the parts that the file replaces. `budget` is the one that the line's trials spend. */
export function planWith(
  method: OwnMethod | undefined,
  options: MatrixOptions,
  vectors: Vectors,
  budget: Budget,
  adjustments?: Partial<Ingredients>,
): Plan {
  const rescale = method?.has('scaling')
    ? (first: InitialMatrix) => new OwnScaling(method, vectors, first)
    : undefined;
  return {
    ...makePlan(options, vectors, adjustments, rescale),
    ...(method?.has('lineSearch') && { search: ownSearch(method, budget) }),
    ...(method?.has('secant') && { secant: ownSecant(method), modification: noModification, refined: false }),
  };
}

export function ownSearch(method: OwnMethod, budget: Budget): StepSearch {
  return (line, { slope: slope0, direction, x, record: { f: f0, iteration } }) => {
    // A matrix's line measures f from its origin.
    const offset = f0 - line.f;
    const values = new Map([[0, f0]]);
    const slopes = new Map([[0, slope0]]);
    let trial = 0;
    const goTo = (step: number): number => {
      if (!Number.isFinite(step)) throw method.fault('lineSearch', `asked for the step ${describe(step)}.`);
      // A point that is evaluated again, only to make it the trial, is still one evaluation.
      if (values.has(step)) budget.evaluations--;
      const f = offset + line.value(step);
      trial = step;
      values.set(step, f);
      return f;
    };
    const slopeAt = (step: number): number => {
      const f = step === trial ? values.get(step) : goTo(step);
      slopes.set(step, Number.isFinite(f) ? line.slope() : NaN);
      return slopes.get(step)!;
    };
    const resumed = (result: number): number => {
      method.source.resume();
      return result;
    };
    const step = method.call('lineSearch', {
      f0,
      slope0,
      f: (at) => resumed(values.get(at) ?? goTo(at)),
      slope: (at) => resumed(slopes.get(at) ?? slopeAt(at)),
      x: x.slice(),
      direction: direction.slice(),
      iteration,
    } satisfies LineSearchInput);

    if (typeof step !== 'number' || !(step >= 0 && step < Infinity))
      throw method.fault(
        'lineSearch',
        `must return a positive step, or 0 for none, but returned ${shown(step)}`,
      );
    if (step === 0) return 0;
    const slope = slopeAt(step);
    const f = values.get(step);
    // The stopping rule tells of an f with no bound.
    if (f === -Infinity) return 0;
    if (!Number.isFinite(slope)) {
      const what = Number.isFinite(f) ? 'the slope is not finite' : `f is ${f}`;
      throw method.fault('lineSearch', `returned the step ${brief(step)}, at which ${what}.`);
    }
    return f === f0 && slope === slope0 ? 0 : step;
  };
}

function ownSecant(method: OwnMethod): Secant {
  return (walk, f0) => {
    const gradient = (): Float64Array => (walk.fullGradient ?? walk.gradient).slice();
    const g0 = gradient();
    return ({ s, y }) => {
      const input: SecantInput = { s: s.slice(), y: y.slice(), f0, f1: walk.f, g0, g1: gradient() };
      const given = method.call('secant', input);
      const fault = copyVector(y, given);
      if (fault)
        throw method.fault('secant', `returned ${given instanceof Promise ? shown(given) : `${fault}.`}`);
    };
  };
}

/** W₀ as the file gives it for each new pair. Before the first, it is the recipe's own. */
class OwnScaling implements InitialMatrix {
  private isLearnt = false;
  private readonly diagonal: Float64Array;
  private readonly inverse: Float64Array;

  constructor(
    private readonly method: OwnMethod,
    private readonly vectors: Vectors,
    private readonly first: InitialMatrix,
  ) {
    this.diagonal = vectors.create();
    this.inverse = vectors.create();
  }

  get unscaled(): boolean {
    return !this.isLearnt && this.first.unscaled;
  }

  learn({ s, y }: Pair): void {
    const { method, diagonal, inverse } = this;
    const given = method.call('scaling', { s: s.slice(), y: y.slice() } satisfies ScalingInput);
    const refuse = (what: string): never => {
      throw method.fault(
        'scaling',
        `must return a positive number, or one for each variable, but returned ${what}`,
      );
    };
    const fault = typeof given === 'number' ? void diagonal.fill(given) : copyVector(diagonal, given);
    if (fault) refuse(given instanceof Promise ? shown(given) : `${fault}.`);
    for (let i = 0; i < diagonal.length; i++) {
      if (!(diagonal[i] > 0 && diagonal[i] < Infinity))
        refuse(typeof given === 'number' ? `${given}.` : `a vector whose entry ${i} is ${diagonal[i]}.`);
      inverse[i] = 1 / diagonal[i];
    }
    this.isLearnt = true;
  }

  apply(target: Float64Array, v: Float64Array): void {
    if (this.isLearnt) this.vectors.weigh(target, 1, this.diagonal, v);
    else this.first.apply(target, v);
  }

  applyInverse(target: Float64Array, v: Float64Array): void {
    if (this.isLearnt) this.vectors.weigh(target, 1, this.inverse, v);
    else this.first.applyInverse(target, v);
  }

  reset(curvatures?: Float64Array): void {
    this.isLearnt = false;
    this.first.reset(curvatures);
  }
}

/** Ends a sentence about a value that a part returned. */
function shown(value: unknown): string {
  if (!(value instanceof Promise)) return `${describe(value)}.`;
  // Nobody awaits it, and its failure must not end the thread.
  value.catch(() => undefined);
  return 'a promise. Only a whole method can be async.';
}
