import type { Vectors } from '../../linalg/vectors';
import type { MemoryReport } from '../../solver/memory/memory';
import type { Plan } from '../../solver/plan';
import { combined, dot } from './arrays';
import type { Metric } from './quadratic/quadratic';

/** A pair may lower the curvature along its step to this share, and no further (Powell, 1978). */
const LEAST_CURVATURE = 0.2;

/** The method's memory, as the inverse Hessian of the Lagrangian. That need not be definite, so pairs are damped. */
export class DampedMemory implements Metric {
  /** The memory sees f divided by this, so that W₀ = I suits it whatever its units. */
  private unit = 1;
  private readonly given: Float64Array;
  private readonly image: Float64Array;

  constructor(
    private readonly plan: Pick<Plan, 'memory' | 'initial'>,
    vectors: Vectors,
  ) {
    [this.given, this.image] = [vectors.create(), vectors.create()];
  }

  get count(): number {
    return this.plan.memory.count;
  }

  get diagonal(): Float64Array {
    this.plan.initial.apply(this.image, this.given.fill(1 / this.unit));
    return this.image.slice();
  }

  apply(target: Float64Array, v: Float64Array): void {
    const { image } = this;
    const factor = -1 / this.unit;
    this.given.set(v);
    this.plan.memory.descend(this.given, image);
    for (let i = 0; i < image.length; i++) target[i] = factor * image[i];
  }

  /** Starts again from W = I / curvature. */
  reset(curvature: number): void {
    this.unit = curvature;
    this.plan.memory.reset();
  }

  /** `expected` is W⁻¹s, the change of gradient that the memory foresaw. */
  learn(s: Float64Array, y: Float64Array, expected: Float64Array, report: MemoryReport): void {
    const [sy, sBs] = [dot(s, y), dot(s, expected)];
    // ȳ = θ y + (1 − θ) W⁻¹s
    const theta = sy >= LEAST_CURVATURE * sBs ? 1 : ((1 - LEAST_CURVATURE) * sBs) / (sBs - sy);
    const { memory } = this.plan;
    const pair = memory.incoming;
    pair.s.set(s);
    pair.y.set(combined(theta / this.unit, y, (1 - theta) / this.unit, expected));
    pair.sy = dot(pair.s, pair.y);
    if (pair.sy > 0 && pair.sy < Infinity) memory.add(report);
  }
}
