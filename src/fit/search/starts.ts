// Further starts for a fit. Blind scatter seldom hits a narrow peak or the right frequency, so each start is the
// best of many cheap guesses. Those are sized by the data, and the parameters in which the model is linear are
// solved for, not guessed.
import { Random } from '../../base/random';
import { rangeOf } from '../sample';
import { sumOfSquares, IncrementalQR } from '../incremental-qr';
import type { SumOfSquares } from '../sum-of-squares';
import type { FitData, Residuals } from '../types';
import type { Bounds } from '../../solver/types';
import { inBox } from '../box';
import { intoBox, rescaled } from '../../drivers/restarts/scatter';

/** With more parameters than this, guesses are no help. */
export const MOST_PARAMETERS = 50;
/** Pairs of points on which a parameter is tested for linearity. */
const LINEARITY_TRIALS = 6;
/** Relative to the residuals' size: a bend that is rounding, and a change that is large enough to judge by. */
const [NO_BEND, LEAST_CHANGE] = [1e-11, 1e-5];
/** A linear parameter's column is measured over this many times its size, so that rounding in y does not hide it. */
const LONG_STEP = 1e9;
/** A column that adds less than this to the others would get a huge coefficient, for a start in a valley. */
const DEPENDENT = 1e-4;
/** The share of the guesses that draw every parameter anew. The rest change one or two of the best so far. */
const FRESH_SHARE = 0.25;
/** The share of starts that take only a few guesses. Long searches tend to end in one basin, right or wrong. */
const SHORT_SHARE = 0.35;
/** Rounds of guesses that show which kinds of draw suit each parameter, and the share of a round that counts. */
const [LEARNING_ROUNDS, BEST_SHARE] = [4, 0.06];

type Draw = (current: number, start: number, random: Random) => number;

export class FitStarts {
  /** The parameters in which the model is linear, all at once. */
  readonly linear: number[] = [];
  readonly nonlinear: number[] = [];
  private readonly draws: Draw[];
  /** For each parameter, the kinds of draw to pick from. One that has done well is there several times. */
  private readonly kinds: number[][];
  private readonly residuals: Residuals;
  private readonly x0: Float64Array;
  private readonly bounds: Bounds | undefined;
  /** That of the observations. */
  private readonly magnitude: number;

  constructor(
    private readonly sum: SumOfSquares,
    seed: number,
  ) {
    const {
      code,
      terms: { data },
    } = sum;
    const bounds = (this.bounds = code.bounds);
    const x0 = (this.x0 = inBox(code.x0, bounds));
    this.magnitude = sum.magnitude;
    // Fresh calls each time, so that a start does not depend on those before it.
    this.residuals = (x) => sum.residuals(code.calls(seed))(x);
    this.draws = [...GENERAL_DRAWS, ...(data ? drawsFrom(data) : [])];
    this.kinds = Array.from(x0, () => [...this.draws.keys()]);
    const random = new Random(0);
    for (const j of x0.keys()) {
      if (bounds && bounds.lower[j] === bounds.upper[j]) continue;
      (this.isLinearIn(j, random) ? this.linear : this.nonlinear).push(j);
    }
  }

  /** The best of up to `most` guesses. */
  start(random: Random, most: number): Float64Array {
    const { nonlinear, x0 } = this;
    const guesses = random.uniform() < SHORT_SHARE ? Math.sqrt(most) ** random.uniform() : most;
    const pick = (): number => nonlinear[Math.floor(random.uniform() * nonlinear.length)];
    // Half of the starts build on x0, of which much may be right.
    const keepsX0 = random.uniform() < 0.5;
    let best = this.solveLinearParameters(
      keepsX0 ? this.redrawn(x0, [pick()], random) : this.redrawn(x0, nonlinear, random),
    );
    for (let count = 1; count < guesses && nonlinear.length > 0; count++) {
      const isFresh = best.f === Infinity || (!keepsX0 && count < FRESH_SHARE * guesses);
      const changed = isFresh ? nonlinear : random.uniform() < 0.5 ? [pick()] : [pick(), pick()];
      const guess = this.solveLinearParameters(this.redrawn(best.x, changed, random));
      if (guess.f < best.f) best = guess;
    }
    return best.x;
  }

  /**
   * Nothing says whether a parameter is a place, a width or a rate, but the best guesses show it (the cross-entropy
   * method). Without this, a guess seldom has all the parameters of one term right.
   */
  learn(guesses: number): void {
    if (this.nonlinear.length === 0) return;
    const random = new Random(0, 1);
    for (let round = 0; round < LEARNING_ROUNDS; round++) {
      const ranked = Array.from({ length: guesses }, () => {
        const drawn: number[] = [];
        return {
          drawn,
          f: this.solveLinearParameters(this.redrawn(this.x0, this.nonlinear, random, drawn)).f,
        };
      }).sort((a, b) => a.f - b.f || 0);
      const best = ranked.slice(0, Math.ceil(BEST_SHARE * guesses));
      for (const j of this.nonlinear)
        this.kinds[j] = [...this.draws.keys(), ...best.map(({ drawn }) => drawn[j])];
    }
  }

  /** `drawn` takes the kind of each draw. */
  private redrawn(x: Float64Array, changed: number[], random: Random, drawn: number[] = []): Float64Array {
    const point = x.slice();
    for (const j of changed.filter((index) => index !== undefined)) {
      drawn[j] = this.kinds[j][Math.floor(random.uniform() * this.kinds[j].length)];
      const draw = this.draws[drawn[j]];
      point[j] = intoBox(draw(x[j], this.x0[j], random), this.bounds, j, random);
    }
    return point;
  }

  /** x with the best values of the linear parameters, and its sum of squares. */
  private solveLinearParameters(x: Float64Array): { x: Float64Array; f: number } {
    const { linear, bounds, x0 } = this;
    if (linear.length > 0) {
      for (const j of linear) x[j] = 0;
      const base = inBox(x, bounds);
      const here = this.residuals(base);
      const columns = linear.map((j) => {
        const far = base.slice();
        const rises = !bounds || bounds.upper[j] - base[j] >= base[j] - bounds.lower[j];
        far[j] += (rises ? 1 : -1) * LONG_STEP * (Math.abs(x0[j]) + this.magnitude || 1);
        const point = inBox(far, bounds);
        const column = this.residuals(point);
        const length = point[j] - base[j];
        for (let i = 0; i < column.length; i++) column[i] = (column[i] - here[i]) / length;
        return column;
      });
      const qr = new IncrementalQR(linear.length + 1);
      qr.add([...columns, here], here.length);
      const step = qr.solve(this.nonlinear.length > 0 ? DEPENDENT : Number.EPSILON);
      linear.forEach((j, at) => (x[j] = Number.isFinite(step[at]) ? base[j] + step[at] : x0[j]));
      x = inBox(x, bounds);
    }
    const f = this.sum.total(this.residuals(x));
    return { x, f: f < Infinity ? f : Infinity };
  }

  /** Whether the residuals are straight along lines on which j and the linear parameters change. */
  private isLinearIn(j: number, random: Random): boolean {
    const { x0 } = this;
    let isSeen = false;
    for (let trial = 0; trial < LINEARITY_TRIALS; trial++) {
      const from = trial === 0 ? x0 : this.redrawn(x0, [...x0.keys()], random);
      const only = this.redrawn(from, [j], random);
      const to = this.redrawn(only, this.linear, random);
      const middle = inBox(
        from.map((value, i) => value + (to[i] - value) / 2),
        this.bounds,
      );
      const [a, b, c, alone] = [from, middle, to, only].map(this.residuals);
      const size = this.magnitude + length(a) + length(c);
      if (!Number.isFinite(length(a))) continue;
      if (!(length(b.map((value, i) => a[i] - 2 * value + c[i])) <= NO_BEND * size)) return false;
      isSeen ||= length(alone.map((value, i) => value - a[i])) > LEAST_CHANGE * size;
    }
    return isSeen;
  }
}

function length(values: Float64Array): number {
  return Math.sqrt(sumOfSquares(values));
}

/** 10 to a power between `least` and `most`. */
function magnitudeBetween(least: number, most: number, random: Random): number {
  return 10 ** (least + (most - least) * random.uniform());
}

/** `size` with the sign of `start`, more often than not. */
function signed(size: number, start: number, random: Random): number {
  return rescaled(Math.sign(start), random, 0) * size;
}

const GENERAL_DRAWS: Draw[] = [
  (_current, start, random) => rescaled(start, random),
  // Exponents, phases and shares.
  (_current, start, random) => signed(magnitudeBetween(-0.7, 0.8, random), start, random),
  (current, _start, random) => (current || 1) * (1 + magnitudeBetween(-2, -0.2, random) * random.normal()),
];

/** Places along a predictor, widths and times, rates, frequencies, and heights. */
function drawsFrom({ x, y }: FitData): Draw[] {
  const axes = x.map((values) => {
    const [least, most] = rangeOf(values);
    return { values, span: most - least || Math.abs(most) || 1, distinct: new Set(values).size };
  });
  const height = Math.max(...rangeOf(y).map(Math.abs)) || 1;
  const along =
    (draw: (axis: (typeof axes)[number], start: number, random: Random) => number): Draw =>
    (_current, start, random) =>
      draw(axes[Math.floor(random.uniform() * axes.length)], start, random);
  return [
    along(({ values, span, distinct }, _start, random) => {
      const place = values[Math.floor(random.uniform() * values.length)];
      return place + ((random.uniform() - 0.5) * span) / distinct;
    }),
    along(({ span }, start, random) => signed(span * magnitudeBetween(-2.2, 0.5, random), start, random)),
    along(({ span }, start, random) => signed(magnitudeBetween(-0.5, 2, random) / span, start, random)),
    // Up to half a turn from one point to the next, beyond which the data cannot tell frequencies apart.
    along(
      ({ span, distinct }, start, random) =>
        ((start < 0 ? -1 : 1) * Math.PI * distinct * random.uniform() ** 2) / span,
    ),
    (_current, start, random) => signed(height * magnitudeBetween(-1, 0.5, random), start, random),
  ];
}
