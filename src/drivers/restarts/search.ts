// A whole run of an objective: from its start, then from any further starts.
import { UserError } from '../../base/errors';
import { counted } from '../../base/format';
import { OPTIONS, type Options } from '../../base/options';
import type { LoadedObjective, MinimizeResult, StartResult } from '../../objective/types';
import { Descents, type Descent, type SearchObserver } from './descents';
import { streamOfStart } from './scatter';
import { plainStrategy, type Choice, type Findings, type Strategy } from './strategy';
import { withStarts } from './summary';

/** What one thread found from its share of the further starts. */
export interface Share {
  starts: Map<number, StartResult>;
  /** The best that converged. */
  best?: Choice;
  evaluations: number;
  gradientEvaluations: number;
  calls: number;
}

/** Runs every start on the calling thread. */
export function solveObjective(objective: LoadedObjective, options: Options): MinimizeResult {
  const search = new Search(objective, options);
  search.runFirst(objective.x0);
  while (search.canGoOn && search.pending.length > 0) search.runFurther(search.pending[0]);
  return search.finish();
}

/** Further starts depend on nothing but their number, so the answer does not depend on who ran them, or when. */
export class Search {
  private readonly strategy: Strategy;
  private readonly descents: Descents;
  private readonly starts: Findings['starts'] = [];
  private first?: Descent;
  private best?: Choice;
  private faultPoint?: number[];
  private firstDescription?: Partial<MinimizeResult>;
  private readonly furtherSeconds: number[] = [];

  constructor(
    private readonly objective: LoadedObjective,
    private readonly options: Options,
    observer: SearchObserver = {},
  ) {
    this.strategy = objective.strategy?.(options) ?? plainStrategy(objective, options);
    this.descents = new Descents(options, observer);
  }

  private get restarts(): number {
    return this.options.restarts ?? this.strategy.restarts;
  }

  get seconds(): number {
    return this.descents.seconds;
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
    return !isHopeless && this.descents.canGoOn;
  }

  /** The numbers of the further starts that have not run. */
  get pending(): number[] {
    return Array.from({ length: this.restarts }, (_, i) => i + 1).filter((k) => !this.starts[k]);
  }

  /** Further start k, counting from 1. */
  start(k: number): Float64Array {
    const random = streamOfStart(this.options.seed ?? OPTIONS.seed.default, k);
    return this.strategy.furtherStart(this.objective.x0, random);
  }

  runFirst(x0: Float64Array): void {
    this.first = this.strategy.first(x0, this.descents);
    this.faultPoint = this.objective.log.faultPoint;
    this.starts[0] = startResult(x0, this.first);
  }

  /** True if it is the best so far. */
  runFurther(k: number): boolean {
    const began = this.seconds;
    const x0 = this.start(k);
    try {
      const descent = this.strategy.further(x0, this.descents);
      this.starts[k] = startResult(x0, descent);
      return descent.status === 'converged' && this.consider({ index: k, descent });
    } catch (error) {
      // What would be bad input at the user's own start is only a start lost.
      if (!(error instanceof UserError)) throw error;
      this.starts[k] = startResult(x0, { status: 'failed', f: NaN, x: Array.from(x0), evaluations: 0 });
      return false;
    } finally {
      this.furtherSeconds.push(this.seconds - began);
    }
  }

  /** The further starts that ran here, for the thread that has the first. */
  share(): Share {
    const { evaluations, gradientEvaluations } = this.descents;
    const starts = new Map(this.starts.flatMap((start, k) => (start ? [[k, start] as const] : [])));
    return { starts, best: this.best, evaluations, gradientEvaluations, calls: this.objective.log.calls };
  }

  adopt(share: Share): void {
    for (const [k, start] of share.starts) this.starts[k] = start;
    if (share.best) this.consider(share.best);
    this.descents.evaluations += share.evaluations;
    this.descents.gradientEvaluations += share.gradientEvaluations;
    this.objective.log.calls += share.calls;
  }

  /** The answer from the first start. */
  firstResult(): MinimizeResult {
    const first = this.first!;
    return this.report(first, (this.firstDescription ??= this.strategy.describe(first, first)));
  }

  /** A better answer that is known so far, if any. It takes no call of the user's code. */
  provisional(): MinimizeResult | undefined {
    const choice = this.strategy.confirmsLater
      ? undefined
      : this.strategy.better(this.findings(), this.descents);
    return choice && this.summarised(this.report(choice.descent, {}), choice);
  }

  finish(): MinimizeResult {
    const first = this.first!;
    const hasEndedAtFirst = this.starts.length === 1 && first.status !== 'converged';
    if (hasEndedAtFirst || this.restarts === 0) return this.firstResult();
    const choice = this.strategy.better(this.findings(), this.descents);
    if (!choice) return this.interrupted(this.summarised(this.firstResult(), undefined));
    const { index, descent } = choice;
    const { status, f, x } = descent;
    this.descents.leapTo(descent);
    this.starts[index] = { ...this.starts[index]!, status, f, x };
    const description = this.strategy.describe(descent, index > 0 ? first : descent);
    return this.interrupted(this.summarised(this.report(descent, description), choice));
  }

  private findings(): Findings {
    return { first: this.first!, starts: this.starts, best: this.best };
  }

  private consider(choice: Choice): boolean {
    const { best } = this;
    const gain = best ? (this.options.maximize ? -1 : 1) * (best.descent.f - choice.descent.f) : 1;
    const isBest = gain > 0 || (gain === 0 && choice.index < best!.index);
    if (isBest) this.best = choice;
    return isBest;
  }

  private report(answer: Descent, description: Partial<MinimizeResult>): MinimizeResult {
    const { objective, descents, faultPoint } = this;
    const { names, bounds } = objective;
    const own = { ...answer };
    delete own.examined;
    return {
      ...own,
      ...description,
      warnings: [...objective.warnings, ...answer.warnings, ...(description.warnings ?? [])],
      evaluations: descents.evaluations,
      gradientEvaluations: descents.gradientEvaluations,
      calls: objective.log.calls,
      seconds: descents.seconds,
      parameters: objective.shape.parameters(answer.x),
      ...(names && { names }),
      ...(bounds && { bounds: { lower: Array.from(bounds.lower), upper: Array.from(bounds.upper) } }),
      ...(faultPoint && { faultPoint }),
    };
  }

  private summarised(result: MinimizeResult, choice: Choice | undefined): MinimizeResult {
    const starts = this.starts.filter((start) => start !== undefined);
    return withStarts(result, {
      starts,
      bestStart: choice ? starts.indexOf(this.starts[choice.index]!) : 0,
      firstMessage: this.first!.message,
      maximize: this.options.maximize,
      isClearlyBetter: (f, than) => this.strategy.isClearlyBetter(f, than, this.descents),
    });
  }

  /** Tells of a search that Stop or a limit has cut short. */
  private interrupted(result: MinimizeResult): MinimizeResult {
    const { isCancelled, limitReached } = this.descents;
    const progress = `after ${this.restarts - this.pending.length} of ${counted(this.restarts, 'further start')}`;
    if (isCancelled) {
      const message = `Stopped on request ${progress}. The best so far: ${result.message}`;
      return { ...result, status: 'cancelled', message };
    }
    if (limitReached) result.warnings.push(`The search reached ${limitReached} ${progress}.`);
    return result;
  }
}

function startResult(x0: Float64Array, { status, f, x, evaluations }: Omit<StartResult, 'x0'>): StartResult {
  return { x0: Array.from(x0), status, f, x, evaluations };
}
