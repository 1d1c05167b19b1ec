import type { Comparison } from '../comparison/compare';
import { listOf } from '../presentation';
import { sweptNames } from './sweep-values';
import type { FigureKind } from './types';

export type OverviewKind = Extract<FigureKind, 'sweep' | 'profile' | 'data-profile'>;

/** The figures that sum up many runs. The first is the one to lead with. */
export function overviewKinds({ contenders, counted, entries }: Comparison): OverviewKind[] {
  const runs = entries.map(({ run }) => run);
  const isSwept = sweptNames(runs).length > 0 && runs.some(({ outcome }) => outcome.kind !== 'none');
  const hasProblems = new Set(counted.map(({ problem }) => problem)).size > 1;
  const isRace = contenders.length > 1 && counted.length > 1;
  // Files of one's own, each run once, are shown for their answers.
  const isBenchmark = isRace || (hasProblems && runs.every(({ input }) => input.cutest));
  return listOf<OverviewKind>(
    isSwept && !(isRace && hasProblems) && 'sweep',
    isRace && 'profile',
    isBenchmark && 'data-profile',
    isSwept && isRace && hasProblems && 'sweep',
  );
}
