// The drivers above a solve cannot wait, but a method may be async. So a solve that has to wait breaks out of its
// driver, and runs on alone. The driver then starts again, and is handed at once each result that is already known.

class Waiting extends Error {
  constructor(readonly done: Promise<unknown>) {
    super('An async method was run by a caller that cannot wait for it.');
  }
}

/** The results of the solves within one step of a driver, which must ask for the same solves each time. */
export class Journal {
  private entries: { from: Float64Array; result: unknown }[] = [];
  private next = 0;

  async complete<T>(step: () => T): Promise<T> {
    for (this.entries = []; ;) {
      this.next = 0;
      try {
        return step();
      } catch (error) {
        if (!(error instanceof Waiting)) throw error;
        await error.done;
      }
    }
  }

  /** Solves, unless that was done before the step started again. A solve is known by its turn and its `start`. */
  once<T>(start: ArrayLike<number>, solve: () => T | Promise<T>): T {
    const { entries } = this;
    const known = entries.at(this.next++);
    const from = Float64Array.from(start);
    if (known?.from.length === from.length && known.from.every((value, i) => value === from[i]))
      return known.result as T;
    entries.length = this.next - 1;
    const result = solve();
    if (result instanceof Promise)
      throw new Waiting(result.then((value) => entries.push({ from, result: value })));
    entries.push({ from, result });
    return result;
  }
}

/** `then` for what may be no promise. */
export function after<T, U>(value: T | Promise<T>, next: (value: T) => U): U | Promise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}
