// What a result says of its further starts.
import { counted } from '../../base/format';
import type { Minimum, StartResult } from '../../solver/types';

/** Digits of f in a message. */
const DIGITS = 7;

export interface SearchRecord {
  /** Those that ran, x0 first. */
  starts: StartResult[];
  bestStart: number;
  /** The message of the run from x0. */
  firstMessage: string;
  maximize?: boolean;
  isClearlyBetter: (f: number, than: number) => boolean;
}

/** Adds where the answer came from, and warns of a run that did better without converging. */
export function withStarts(result: Minimum, record: SearchRecord): Minimum {
  const { starts, bestStart, isClearlyBetter } = record;
  const [first] = starts;
  const tried = starts.length - 1;
  const [better, optimum] = record.maximize ? ['higher', 'maximum'] : ['lower', 'minimum'];
  const summary = { ...result, warnings: [...result.warnings], starts, bestStart };
  if (tried === 0) return summary;

  if (result.violation) summary.message += ` ${counted(tried, 'further start')} found no feasible point.`;
  else if (bestStart > 0) {
    const ending = first.status === 'converged' ? `at a ${optimum} with` : `as ${first.status}, with`;
    summary.message += ` This is from further start ${bestStart} of ${tried}: from x0 the run ended ${ending} f = ${shown(first.f)}.`;
    if (first.status === 'failed') summary.warnings.push(`From x0: ${record.firstMessage}`);
  } else summary.message += ` ${counted(tried, 'further start')} found no ${better} ${optimum}.`;

  const rival = starts.findIndex(
    ({ status, f, violation }) => status !== 'converged' && !violation && isClearlyBetter(f, result.f),
  );
  if (result.status === 'converged' && rival >= 0) {
    const { f, status } = starts[rival];
    const start = rival === 0 ? 'x0' : `further start ${rival}`;
    summary.warnings.push(
      `From ${start}, f reached ${shown(f)}, which is ${better}, but no ${optimum} was confirmed there (${status}).`,
    );
  }
  // That remedy has just been tried.
  if (summary.remedy?.kind === 'restarts') delete summary.remedy;
  return summary;
}

function shown(f: number): number {
  return Number(f.toPrecision(DIGITS));
}
