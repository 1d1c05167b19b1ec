import type { Method, Recipe } from '../base/options';
import type { GradientSource, MinimizeResult } from '../objective/types';
import { isAggregation, type IterationRecord } from '../solver/types';

const SOURCES: GradientSource[] = ['supplied', 'automatic', 'differences'];
/** The numbers before x in a slot. */
const FIELDS = 7;

/** The solver's latest point, in shared memory, from which the host makes a result if it has to end the thread. */
export class Checkpoint {
  /** Holds the number of the slot that is complete, plus 1. There are two, as a thread can end in mid-write. */
  private readonly latest: Int32Array;
  private readonly slots: Float64Array[];
  private aggregations = 0;

  constructor(readonly buffer: SharedArrayBuffer) {
    const length = (buffer.byteLength - 8) / 16;
    this.latest = new Int32Array(buffer, 0, 1);
    this.slots = [0, 1].map((slot) => new Float64Array(buffer, 8 + 8 * length * slot, length));
  }

  static forSize(n: number): Checkpoint {
    return new Checkpoint(new SharedArrayBuffer(8 + 16 * (FIELDS + n)));
  }

  save(
    record: Readonly<IterationRecord>,
    x: Float64Array,
    source: GradientSource,
    gradientEvaluations: number,
  ): void {
    if (isAggregation(record.action)) this.aggregations++;
    const index = record.iteration % 2;
    const slot = this.slots[index];
    slot[0] = record.iteration;
    slot[1] = record.evaluations;
    slot[2] = this.aggregations;
    slot[3] = record.f;
    slot[4] = record.gradientNorm;
    slot[5] = gradientEvaluations;
    slot[6] = SOURCES.indexOf(source);
    slot.set(x, FIELDS);
    Atomics.store(this.latest, 0, index + 1);
  }

  /** Undefined before the first record. */
  restore(
    method: Method,
    recipe: Recipe,
  ): Omit<MinimizeResult, 'status' | 'message' | 'seconds'> | undefined {
    const slot = this.slots[Atomics.load(this.latest, 0) - 1] as Float64Array | undefined;
    if (!slot) return undefined;
    const [iterations, evaluations, aggregations, f, gradientNorm, gradientEvaluations, source] = slot;
    const x = Array.from(slot.subarray(FIELDS));
    return {
      warnings: [],
      method,
      recipe,
      iterations,
      evaluations,
      aggregations,
      f,
      x,
      gradientNorm,
      gradientEvaluations,
      gradientSource: SOURCES[source],
    };
  }
}
