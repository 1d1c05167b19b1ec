import { clamp } from '../solver/bounded-walk';
import type { Bounds } from '../solver/types';
import { listed } from '../base/describe';
import { memberOf, partsOf, type Part, type Shape } from './shape';

/** What is known of the variables besides their values. */
export interface Layout {
  shape: Shape;
  names?: string[];
  bounds?: Bounds;
}

/** Finds variables, and groups of them, by name. */
export class NameIndex {
  private parts?: Map<string, Part>;

  constructor(private readonly layout: Layout) {}

  find(name: string): Part | undefined {
    const { shape, names } = this.layout;
    if (!this.parts) {
      this.parts = new Map(Array.from(partsOf(shape.whole), (part) => [part.name, part]));
      // Where x0 has no names of its own, they are those of f's parameters.
      if (!shape.whole.members)
        names?.forEach((each, i) => this.parts?.set(each, memberOf(shape.whole, i) ?? shape.whole));
    }
    return name === '' ? undefined : this.parts.get(name);
  }

  /** The end of a sentence about a name that was not found. */
  unknown(): string {
    const { shape, names } = this.layout;
    if (names) return `which is no variable. The variables are ${listed(names)}.`;
    return `but the variables have no names: they go by their index, from 0 to ${shape.size - 1}.`;
  }
}

/** The point of the box that is nearest to x. */
export function clamped(x: ArrayLike<number>, bounds: Bounds | undefined): Float64Array {
  const point = Float64Array.from(x);
  if (bounds) clamp(point, bounds);
  return point;
}

export function isOutside(x: Float64Array, bounds: Bounds | undefined): boolean {
  return bounds !== undefined && x.some((value, i) => value < bounds.lower[i] || value > bounds.upper[i]);
}
