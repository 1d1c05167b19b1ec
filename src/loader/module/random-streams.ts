import { Random } from '../../base/random';

/**
 * Math.random for the user's code. Each call into that code draws from a numbered stream of the seed, so
 * runs repeat, and the traced copy can draw the very numbers that the plain one had.
 */
export class RandomStreams {
  private static current?: RandomStreams;
  private static readonly random = (): number => RandomStreams.current!.draw();

  /** Whether a number was drawn since `select`. */
  drawn = false;
  private stream = 0;
  private random?: Random;

  constructor(private readonly seed: number) {}

  /** Points this thread's Math.random at the start of a stream. */
  select(stream: number): void {
    this.stream = stream;
    this.random = undefined;
    this.drawn = false;
    this.resume();
  }

  /** Points it back at this stream, after another file's code has run. */
  resume(): void {
    if (Math.random !== RandomStreams.random) Math.random = RandomStreams.random;
    RandomStreams.current = this;
  }

  /** Goes back to the start of the last stream. */
  rewind(): void {
    this.select(this.stream);
  }

  private draw(): number {
    this.drawn = true;
    // Negative, to stay clear of the streams that the solver takes from the same seed.
    this.random ??= new Random(this.seed, -1 - this.stream);
    return this.random.uniform();
  }
}
