import { makeTrace, TRACE_COLUMNS } from '../experiment/trace';
import type { Trace } from '../experiment/types';
import { MEMORY_ACTIONS, type IterationRecord } from '../solver/types';

/** Places in the header. The counts wrap around at 2³², which CAPACITY divides. */
const [STOP, WRITTEN, READ, BEATS] = [0, 1, 2, 3];
const HEADER_BYTES = 16;
const CAPACITY = 2 ** 14;
const WIDTH = TRACE_COLUMNS.length;

/**
 * The memory that a worker and its host share: a stop flag, a pulse, and a ring of iteration records.
 * A record is visible as soon as it is written, so an objective that then hangs takes none with it.
 */
export class Channel {
  private readonly header: Int32Array;
  private readonly ring: Float64Array;

  constructor(readonly buffer = new SharedArrayBuffer(HEADER_BYTES + 8 * WIDTH * CAPACITY)) {
    this.header = new Int32Array(buffer, 0, 4);
    this.ring = new Float64Array(buffer, HEADER_BYTES);
  }

  get stopRequested(): boolean {
    return Atomics.load(this.header, STOP) === 1;
  }

  requestStop(): void {
    Atomics.store(this.header, STOP, 1);
  }

  get beats(): number {
    return Atomics.load(this.header, BEATS);
  }

  beat(): void {
    Atomics.add(this.header, BEATS, 1);
  }

  /** The worker's side. Waits while the ring is full. The order is that of TRACE_COLUMNS. */
  write(record: Readonly<IterationRecord>, x1: number, x2: number): void {
    const { header, ring } = this;
    const written = header[WRITTEN];
    const fullAt = (written - CAPACITY) | 0;
    while (Atomics.load(header, READ) === fullAt) Atomics.wait(header, READ, fullAt);
    let at = (written & (CAPACITY - 1)) * WIDTH;
    ring[at++] = record.iteration;
    ring[at++] = record.f;
    ring[at++] = record.gradientNorm;
    ring[at++] = record.gradientNorm2;
    ring[at++] = record.step;
    ring[at++] = record.evaluations;
    ring[at++] = record.seconds;
    ring[at++] = record.pairs;
    ring[at++] = MEMORY_ACTIONS.indexOf(record.action);
    ring[at++] = record.pair;
    ring[at++] = record.dependence;
    ring[at++] = record.estimate;
    ring[at++] = record.residual;
    ring[at++] = record.violation;
    ring[at++] = x1;
    ring[at] = x2;
    Atomics.store(header, WRITTEN, written + 1);
  }

  /** The host's side: the records since the last call, if there are any. */
  read(): Trace | undefined {
    const { header, ring } = this;
    const first = header[READ];
    const count = (Atomics.load(header, WRITTEN) - first) | 0;
    if (count === 0) return undefined;
    const trace = makeTrace((_, column) =>
      new Float64Array(count).map((_entry, i) => ring[((first + i) & (CAPACITY - 1)) * WIDTH + column]),
    );
    Atomics.store(header, READ, first + count);
    Atomics.notify(header, READ);
    return trace;
  }
}
