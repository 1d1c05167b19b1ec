// The slope of f from a least-squares fit over a short stretch of a line. It costs more than a difference,
// but the residual measures all that the fit cannot explain: noise, rounding, higher terms, a kink nearby.
import type { Line } from './ladder';

/** Standard errors in the margin. With six degrees of freedom, chance exceeds that once in 50,000 times. */
const STANDARD_ERRORS = 12;

export interface Fit {
  /** The window reaches this far from the point. */
  width: number;
  slope: number;
  /** Any slope within this distance may be right. It includes half the jump at a kink. */
  margin: number;
  /** |φ''| */
  curvature: number;
  /** The residual's standard deviation. */
  noise: number;
  /** The smallest step between values of φ, where some of them repeat: f has few digits, or a plateau. */
  quantum?: number;
  /** Whether the window has both sides of the point. */
  isCentral: boolean;
}

/** A model φ(h t) = Σ cₖ basisₖ(t) on fixed nodes t. */
class Design {
  private readonly orthonormal: number[][] = [];
  /** Row k turns the values at the nodes into cₖ. */
  private readonly weights: number[][];

  /** The first three functions of the basis are 1, t and t²; the fourth is |t| where the nodes have both signs. */
  constructor(
    private readonly nodes: number[],
    basis: ((t: number) => number)[],
    private readonly isCentral: boolean,
  ) {
    // Gram–Schmidt, keeping each orthonormal vector's coefficients in the basis.
    const coefficients: number[][] = [];
    basis.forEach((term, k) => {
      let [vector, mix] = [nodes.map(term), basis.map((_, j): number => (j === k ? 1 : 0))];
      this.orthonormal.forEach((earlier, j) => {
        const share = dot(vector, earlier);
        [vector, mix] = [minus(vector, share, earlier), minus(mix, share, coefficients[j])];
      });
      const length = Math.hypot(...vector);
      this.orthonormal.push(vector.map((entry) => entry / length));
      coefficients.push(mix.map((entry) => entry / length));
    });
    this.weights = basis.map((_, k) =>
      nodes.map((_, i) =>
        this.orthonormal.reduce((sum, vector, j) => sum + coefficients[j][k] * vector[i], 0),
      ),
    );
  }

  fit(line: Line, h: number): Fit | undefined {
    const changes = this.nodes.map((t) => (t === 0 ? 0 : line.at(h * t) - line.centre));
    if (!changes.every(Number.isFinite)) return undefined;
    const residual = this.orthonormal.reduce(
      (rest, vector) => minus(rest, dot(rest, vector), vector),
      changes,
    );
    const steps = changes.slice(1).map((change, i) => Math.abs(change - changes[i]));
    const quantum = steps.includes(0) ? Math.min(...steps.filter((step) => step > 0)) : undefined;
    const noise = Math.max(
      Math.hypot(...residual) / Math.sqrt(changes.length - this.orthonormal.length),
      Number.EPSILON * (Math.abs(line.centre) + Math.max(...changes.map(Math.abs))),
      quantum ?? 0,
    );
    const [, linear, quadratic, kink] = this.weights.map((row) => dot(row, changes));
    const margin =
      STANDARD_ERRORS * noise * Math.hypot(...this.weights[1]) + (this.isCentral ? 1.5 * Math.abs(kink) : 0);
    return {
      width: h,
      slope: linear / h,
      margin: margin / h,
      curvature: Math.abs(2 * quadratic) / h / h,
      noise,
      quantum,
      isCentral: this.isCentral,
    };
  }
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, entry, i) => sum + entry * b[i], 0);
const minus = (a: number[], factor: number, b: number[]): number[] =>
  a.map((entry, i) => entry - factor * b[i]);

let designs: Design[] | undefined;

function createDesigns(): Design[] {
  // Unevenly spaced, so that no period of f or of its rounding can hide between them.
  const nodes = Array.from({ length: 11 }, (_, i) => (i - 5 + 0.3 * Math.sin((i - 5) ** 2)) / 5);
  const ahead = nodes.map((t) => (t - nodes[0]) / 2);
  const [one, linear, quadratic, cubic] = [0, 1, 2, 3].map((power) => (t: number) => t ** power);
  const oneSided = (side: number[]): Design => new Design(side, [one, linear, quadratic, cubic], false);
  return [
    new Design(nodes, [one, linear, quadratic, Math.abs, cubic], true),
    oneSided(ahead),
    oneSided(ahead.map((t) => -t)),
  ];
}

/** The fit over |t| ≤ h, or over one half of that where f is not finite on the other. */
export function fitWindow(line: Line, h: number): Fit | undefined {
  for (const design of (designs ??= createDesigns())) {
    const fit = design.fit(line, h);
    if (fit) return fit;
  }
  return undefined;
}
