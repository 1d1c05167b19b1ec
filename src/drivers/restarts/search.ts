// The search for the best minimum: from the user's start, then from any further starts.
import { UserError } from '../../base/errors';
import { counted } from '../../base/format';
import type { Counts } from '../../solver/budget';
import type { Minimum, StartResult } from '../../solver/types';
import type { SolveSeries } from '../series';
import { streamOfStart } from './scatter';
import type { Choice, Findings, Strategy } from './strategy';
import { withStarts } from './summary';

/** What one thread found from its share of the further starts. */
export interface Share extends Counts {
  starts: Map<number, StartResult>;
  best?: Choice;
}

/** Further starts depend on nothing but their number, so the answer does not depend on who ran them, or when. */
export class Search {
  private readonly starts: Findings['starts'] = [];
  private first?: Minimum;
  private describedFirst?: Minimum;
  private best?: Choice;
  private readonly furtherSeconds: number[] = [];

  constructor(
    private readonly strategy: Strategy,
    private readonly series: SolveSeries,
  ) {}

  private get restarts(): number {
    if (this.strategy.searchesByItself) return 0;
    return this.series.options.restarts ?? this.strategy.restarts;
  }

  get seconds(): number {
    return this.series.budget.seconds;
  }

  /** The mean so far. Before any further start, what the first suggests. */
  get secondsPerStart(): number {
    const { furtherSeconds } = this;
    if (furtherSeconds.length === 0) return this.strategy.confirmsLater ? 0 : this.first!.seconds;
    return furtherSeconds.reduce((sum, seconds) => sum + seconds) / furtherSeconds.length;
  }

  get canGoOn(): boolean {
    // A wrong gradient is wrong from every start.
    const isHopeless = this.first?.remedy?.kind === 'automatic-gradient';
    return !isHopeless && !this.series.budget.exhausted;
  }

  /** The numbers of the further starts that have not run. */
  get pending(): number[] {
    return Array.from({ length: this.restarts }, (_, i) => i + 1).filter((k) => !this.starts[k]);
  }

  /** Further start k, counting from 1. */
  start(k: number): Float64Array {
    return this.strategy.furtherStart(streamOfStart(this.series.options.seed, k), k);
  }

  runFirst(x0: Float64Array): void {
    this.first = this.strategy.first(x0);
    this.starts[0] = startResult(x0, this.first);
  }

  /** True if it is the best so far. */
  runFurther(k: number): boolean {
    const began = this.seconds;
    const x0 = this.start(k);
    try {
      const minimum = this.strategy.further(x0);
      this.starts[k] = startResult(x0, minimum);
      return this.consider({ index: k, minimum });
    } catch (error) {
      // What would be bad input at the user's own start is only a start lost.
      if (!(error instanceof UserError)) throw error;
      this.starts[k] = startResult(x0, { status: 'failed', f: NaN, x: Array.from(x0), evaluations: 0 });
      return false;
    } finally {
      this.furtherSeconds.push(this.seconds - began);
    }
  }

  /** Runs the further starts that are left. `onBest` hears of each that is the best so far. */
  runPending(onBest?: () => void): void {
    for (const k of this.pending) if (this.canGoOn && this.runFurther(k)) onBest?.();
  }

  /** The further starts that ran here, for the thread that has the first. */
  share(): Share {
    const starts = new Map(this.starts.flatMap((start, k) => (start ? [[k, start] as const] : [])));
    return { starts, best: this.best, ...this.series.budget.counts };
  }

  adopt(share: Share): void {
    for (const [k, start] of share.starts) this.starts[k] = start;
    if (share.best) this.consider(share.best);
    this.series.budget.add(share);
  }

  /** The answer from the first start. */
  firstAnswer(): Minimum {
    return (this.describedFirst ??= this.described(this.first!, this.first!));
  }

  /** A better answer that is known so far, if any. It takes no call of the user's code. */
  provisional(): Minimum | undefined {
    const choice = this.strategy.confirmsLater ? undefined : this.better();
    return choice && this.summarised(choice.minimum, choice);
  }

  finish(): Minimum {
    const first = this.first!;
    const hasEndedAtFirst = this.starts.length === 1 && first.status !== 'converged';
    if (hasEndedAtFirst || this.restarts === 0) return this.firstAnswer();
    const choice = this.better();
    if (!choice) return this.interrupted(this.summarised(this.firstAnswer(), undefined));
    const { index, minimum } = choice;
    const { status, f, x } = minimum;
    this.series.chartEnd(minimum);
    this.starts[index] = { ...this.starts[index]!, status, f, x };
    return this.interrupted(this.summarised(this.described(minimum, index > 0 ? first : minimum), choice));
  }

  private better(): Choice | undefined {
    return this.strategy.better({ first: this.first!, starts: this.starts, best: this.best });
  }

  private described(answer: Minimum, first: Minimum): Minimum {
    return this.strategy.describe?.(answer, first) ?? answer;
  }

  /** A start that converged beats one that did not, then the lesser violation wins, then the better f, and then the lower number. */
  private consider(choice: Choice): boolean {
    const { best } = this;
    const { f } = choice.minimum;
    const rank = ({ minimum }: Choice): number => Number(minimum.status === 'converged');
    const sign = this.series.options.maximize ? -1 : 1;
    const gain = best
      ? rank(choice) - rank(best) ||
        (best.minimum.violation ?? 0) - (choice.minimum.violation ?? 0) ||
        sign * (best.minimum.f - f) ||
        best.index - choice.index
      : 1;
    const isBest = Number.isFinite(f) && gain > 0;
    if (isBest) this.best = choice;
    return isBest;
  }

  private summarised(result: Minimum, choice: Choice | undefined): Minimum {
    const starts = this.starts.filter((start) => start !== undefined);
    return withStarts(result, {
      starts,
      bestStart: choice ? starts.indexOf(this.starts[choice.index]!) : 0,
      firstMessage: this.first!.message,
      maximize: this.series.options.maximize,
      isClearlyBetter: (f, than) => this.strategy.isClearlyBetter(f, than),
    });
  }

  /** Tells of a search that Stop or a limit has cut short. */
  private interrupted(result: Minimum): Minimum {
    const halt = this.series.budget.exhausted;
    const progress = `after ${this.restarts - this.pending.length} of ${counted(this.restarts, 'further start')}`;
    if (halt?.status === 'cancelled') {
      const message = `Stopped on request ${progress}. The best so far: ${result.message}`;
      return { ...result, status: 'cancelled', message };
    }
    if (halt) result.warnings.push(`The search reached ${halt.limit} ${progress}.`);
    return result;
  }
}

function startResult(
  x0: Float64Array,
  { status, f, x, evaluations, violation }: Omit<StartResult, 'x0'>,
): StartResult {
  return { x0: Array.from(x0), status, f, x, evaluations, ...(violation !== undefined && { violation }) };
}
