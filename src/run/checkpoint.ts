import type { Method, Recipe } from '../base/options';
import type { Layout } from '../objective/layout';
import { Shape } from '../objective/shape';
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
  /** JSON: zeros in the shape of x0, and any names that the shape does not give. */
  private readonly description: Uint8Array;
  private aggregations = 0;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.latest = new Int32Array(buffer, 0, 1);
    const length = new Int32Array(buffer, 4, 1)[0];
    this.slots = [0, 1].map((slot) => new Float64Array(buffer, 8 + 8 * length * slot, length));
    this.description = new Uint8Array(buffer, 8 + 16 * length);
  }

  static forVariables({ shape, names }: Layout): Checkpoint {
    const template = shape.isFlat ? undefined : shape.parameters(new Float64Array(shape.size));
    const description = Buffer.from(
      JSON.stringify({ template, names: shape.whole.members ? undefined : names }),
    );
    const length = FIELDS + shape.size;
    const buffer = new SharedArrayBuffer(8 + 16 * length + description.length);
    new Int32Array(buffer, 4, 1)[0] = length;
    const checkpoint = new Checkpoint(buffer);
    checkpoint.description.set(description);
    return checkpoint;
  }

  save(record: Readonly<IterationRecord>, x: Float64Array, source: GradientSource): void {
    if (isAggregation(record.action)) this.aggregations++;
    const index = record.iteration % 2;
    const slot = this.slots[index];
    slot[0] = record.iteration;
    slot[1] = record.evaluations;
    slot[2] = this.aggregations;
    slot[3] = record.f;
    slot[4] = record.gradientNorm;
    slot[5] = record.gradientEvaluations;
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
    const described = JSON.parse(Buffer.from(this.description).toString()) as {
      template?: unknown;
      names?: string[];
    };
    const shape =
      described.template === undefined ? Shape.flat(x.length) : Shape.of(described.template).shape;
    const names = described.names ?? shape.names();
    return {
      parameters: shape.parameters(x),
      ...(names && { names }),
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
