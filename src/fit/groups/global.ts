// A global fit. The solver sees only the shared parameters: at each of their values, every group's own parameters
// are fitted. So the time grows with the number of groups, and not with its square or cube.
import type { SolveSeries } from '../../drivers/series';
import type { Bounds, Minimum, Problem } from '../../solver/types';
import { holding, inBox } from '../box';
import { dot } from '../incremental-qr';
import { levenbergMarquardt, type Factored } from '../levenberg-marquardt';
import { robustLoss } from '../loss';
import { LocalFits } from '../search/local-fits';
import { underLoss } from '../search/pilot';
import { quickSearch } from '../search/quick-search';
import { Ranking } from '../search/ranking';
import { FitStrategy } from '../search/strategy';
import { median } from '../statistics';
import type { SumOfSquares } from '../sum-of-squares';
import type { Jacobian } from '../types';
import { parameterName } from '../uncertainty';
import { describeGlobal, sharedRows, type Part } from './global-errors';
import { unlessUnfit, type Member } from './separate';
import type { Fitted } from './whole';

/** After the solver, each group is searched again. If one does better, the solver runs again, up to this often. */
const MOST_ROUNDS = 4;
/** So many groups are first fitted alone, to suggest values for the shared parameters. */
const SUGGESTING = 5;

export function fitGlobally(squares: SumOfSquares[], shared: number[], series: SolveSeries): Fitted {
  const { code } = squares[0];
  const x0 = inBox(code.x0, code.bounds);
  const held = (sum: SumOfSquares, x: ArrayLike<number>): SumOfSquares =>
    sum.within(holding(shared, x, code.bounds));
  const faults = squares.map((sum) => unlessUnfit(held(sum, x0), series, () => undefined));
  const usable = squares.filter((_, g) => !faults[g]);
  if (usable.length === 0) return { members: faults as Member[] };

  const { sums, suggestions } = prepared(usable, series);
  // The solver's check of the gradient says whether the model can be traced.
  const { gradientSource } = series.solve(sums[0].problem(series.options, true), suggestions[0], {
    maxEvaluations: 3,
  });
  const searched = (sum: SumOfSquares, hints: Float64Array[]): Factored =>
    quickSearch(held(sum, hints[0]), hints, series);
  const typical = x0.map((_, j) => median(suggestions.map((x) => x[j])));
  const parts = [typical, x0]
    .map((start) => sums.map((sum) => ({ sum, ...searched(sum, [start, x0]) })))
    .reduce((a, b) => (isLower(b, a) ? b : a))
    .map(({ sum, x, f }): Part => ({
      sum,
      x,
      f,
      slopes: sum.slopesAt(x, series.options.seed, gradientSource === 'automatic'),
    }));
  // A group in which the model has no value cannot take part.
  const taking = parts.filter(({ f }) => f < Infinity);
  const outer = new SharedProblem(taking, shared, gradientSource);

  let whole: Minimum | undefined;
  for (let round = 1; taking.length > 0; round++) {
    whole = series.solve(
      outer,
      Float64Array.from(shared, (j) => taking[0].x[j]),
      { chartScale: 1 },
    );
    outer.settleAt(Float64Array.from(whole.x));
    if (series.budget.exhausted) break;
    const improved = taking.filter((part, g) => {
      const { x, f } = searched(part.sum, [part.x, taking.at(g - 1)!.x]);
      return new Ranking(part.sum, series).isClearlyBetter(f, part.f) && Object.assign(part, { x, f });
    });
    if (improved.length === 0) break;
    if (round < MOST_ROUNDS) continue;
    whole = {
      ...whole,
      status: 'stalled',
      message: 'Some groups still found better minima after the last round. Try another x0.',
    };
    break;
  }

  // The solver confirms each group's own parameters.
  const answers = parts.map(({ sum, x, f }) => {
    const own = held(sum, x);
    return f < Infinity
      ? new FitStrategy(own, series).confirmed(x)
      : new LocalFits(own, series, () => false).onAll(x, false, 1);
  });
  const described =
    whole &&
    describeGlobal(
      taking,
      answers.filter((_, g) => parts[g].f < Infinity),
      shared,
      whole,
      outer,
      series,
    );
  const members = parts.map((part, g) => described?.members[taking.indexOf(part)] ?? answers[g]);
  return {
    members: faults.map((fault) => fault ?? members.shift()!),
    global: described && { ...described, shared },
  };
}

/** More groups with a value, and then the lower sum. */
function isLower(a: { f: number }[], b: { f: number }[]): boolean {
  const [first, second] = [a, b].map((parts) => parts.map(({ f }) => f).filter(Number.isFinite));
  const total = (values: number[]): number => values.reduce((sum, f) => sum + f, 0);
  return first.length === second.length ? total(first) < total(second) : first.length > second.length;
}

/** The groups under one loss, and the answers of some of them alone. */
function prepared(
  squares: SumOfSquares[],
  series: SolveSeries,
): { sums: SumOfSquares[]; suggestions: Float64Array[] } {
  const piloted = squares.map((sum) => underLoss(sum, series));
  const stride = Math.ceil(squares.length / SUGGESTING);
  const suggestions = piloted
    .filter((_, g) => g % stride === 0)
    .map(({ sum, hint }) => hint ?? quickSearch(sum, [sum.code.x0], series).x);
  const name = piloted[0].sum.loss?.name;
  if (name !== 'huber' && name !== 'cauchy') return { sums: piloted.map(({ sum }) => sum), suggestions };
  const loss = robustLoss(name, median(piloted.map(({ sum }) => sum.loss!.scale!)));
  return { sums: squares.map((sum) => sum.under(loss)), suggestions };
}

/** The least total of the groups, as a function of the shared parameters. */
class SharedProblem implements Problem {
  readonly bounds?: Bounds;
  readonly names?: string[];
  private last: Factored[] = [];
  private least = Infinity;

  /** Each part keeps the x of the least total so far, from which its next fit sets out. */
  constructor(
    private readonly parts: Part[],
    private readonly shared: number[],
    readonly gradientSource: Minimum['gradientSource'],
  ) {
    const { bounds, names } = parts.at(0)?.sum.code ?? {};
    const pick = (values: Float64Array): Float64Array => Float64Array.from(shared, (j) => values[j]);
    this.bounds = bounds && { lower: pick(bounds.lower), upper: pick(bounds.upper) };
    this.names = shared.map((j) => parameterName(names, j));
  }

  value(point: Float64Array): number {
    const { shared } = this;
    const fitted = (jacobian: Jacobian, from: Float64Array, bounds: Bounds | undefined): Factored => {
      const start = from.slice();
      shared.forEach((j, at) => (start[j] = point[at]));
      return levenbergMarquardt(jacobian, start, {
        bounds: holding(shared, start, bounds),
        tolerance: 1e-15,
        mostSteps: 50,
      });
    };
    this.last = this.parts.map(({ sum, slopes, x }) => fitted(slopes.jacobian, x, sum.code.bounds));
    const total = this.last.reduce((sum, { f }) => sum + f, 0);
    if (total < this.least) this.keep(total);
    return total;
  }

  /** Where the own parameters are at their best, their change adds nothing to the slope. */
  gradient(_: Float64Array, g: Float64Array): void {
    g.fill(0);
    this.last.forEach((at, k) => {
      const rows = sharedRows(at, this.shared, this.parts[k].sum.code.bounds);
      for (let j = 0; j < g.length; j++) g[j] += 2 * dot(rows[j], rows[g.length]);
    });
  }

  settleAt(point: Float64Array): void {
    this.keep(this.value(point));
  }

  private keep(total: number): void {
    this.least = total;
    this.last.forEach(({ x, f }, k) => Object.assign(this.parts[k], { x, f }));
  }
}
