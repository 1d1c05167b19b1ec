import type { SolveSeries } from '../../drivers/series';
import type { SumOfSquares } from '../sum-of-squares';
import { aliasTest } from './equivalents';

/** Two minima differ if f does by this share, and by more than residuals of this share of the data would give. */
const CLEARLY = { ofValue: 1e-7, ofData: 1e-9 };
/** The most by which chance lowers χ² between two curves that fit alike: three standard deviations, squared. */
const BY_CHANCE = 9;

/** Which of two minima of a fit is the better. */
export class Ranking {
  private isAliased?: (x: ArrayLike<number>) => boolean;

  /** A sample is uneven, which tells aliases apart by itself. */
  constructor(
    private readonly sum: SumOfSquares,
    private readonly series: SolveSeries,
    private readonly isSampled = false,
  ) {}

  isClearlyBetter(f: number, than: number): boolean {
    if (!(than < Infinity)) return f < Infinity;
    const magnitude = this.sum.magnitude || Math.sqrt(Math.min(1, this.series.firstValue || 1));
    return than - f > CLEARLY.ofValue * than + (CLEARLY.ofData * magnitude) ** 2;
  }

  /** The factor on f of a curve that swings between the points. */
  aliasPenalty(x: ArrayLike<number>): number {
    const { sum } = this;
    const { data, count } = sum.terms;
    if (data?.x.length !== 1 || this.isSampled) return 1;
    this.isAliased ??= aliasTest(data, (points) =>
      sum.on(points).residuals(sum.code.calls(this.series.options.seed)),
    );
    return this.isAliased(x) ? 1 + BY_CHANCE / Math.max(1, count - x.length) : 1;
  }

  score({ f, x }: { f: number; x: ArrayLike<number> }): number {
    return f * this.aliasPenalty(x);
  }
}
