import { Random } from '../../base/random';
import { OrthogonalBasis } from '../../linalg/orthogonal-basis';
import { Vectors } from '../../linalg/vectors';
import type { Pair } from './memory';

/** A step this close to the span of the later ones, relative to its length, is dependent. */
export const TOLERANCE = 1e-8;
/** The oldest pair of a full memory would otherwise be lost, so it is worth aggregating less exactly. */
const LAST_CHANCE_TOLERANCE = 1e-4;
/** A sketch keeps lengths only roughly, so it passes on steps that are this much further from dependent. */
const SKETCH_SLACK = 3;

/** The latest finding. */
export interface Dependence {
  /** j: sⱼ lies in the span of the later steps. */
  index: number;
  /** Its distance from that span, relative to its length. */
  distance: number;
  /** The QR factorisation of the steps, newest first, down to and including sⱼ. */
  readonly basis: OrthogonalBasis;
}

/**
 * Finds the newest step that lies in the span of the later ones.
 *
 * Orthogonalising m steps of length n costs several two-loop recursions. So each step is first folded into a
 * short sketch. Folding is linear, so dependent steps have dependent sketches, and only then are the steps read.
 */
export class DependenceFinder {
  private readonly found: Dependence;
  private readonly screen?: { short: Vectors; signs: Float64Array; basis: OrthogonalBasis };
  private readonly sketches = new Map<Pair, Float64Array>();

  constructor(
    private readonly vectors: Vectors,
    capacity: number,
  ) {
    this.found = { index: -1, distance: NaN, basis: new OrthogonalBasis(vectors, 2) };
    const width = 4 * Math.max(12, capacity + 2);
    if (vectors.size <= 2 * width) return;
    const short = new Vectors(vectors.space, width);
    const random = new Random(0);
    const signs = vectors.space.vector(width + 1024);
    for (let i = 0; i < signs.length; i++) signs[i] = random.uniform() < 0.5 ? -1 : 1;
    this.screen = { short, signs, basis: new OrthogonalBasis(short, 1) };
  }

  /** Call when a pair's step is new or has changed. */
  note(pair: Pair): void {
    if (!this.screen) return;
    let sketch = this.sketches.get(pair);
    if (!sketch) this.sketches.set(pair, (sketch = this.screen.short.create()));
    this.vectors.sketch(sketch, this.screen.signs, pair.s);
  }

  find(pairs: readonly Pair[], overfull: boolean): Dependence | undefined {
    if (!this.mayDepend(pairs, overfull)) return undefined;
    const { found } = this;
    found.basis.clear();
    for (let j = pairs.length - 1; j >= 0; j--) {
      found.index = j;
      found.distance = found.basis.append(pairs[j].s) / this.vectors.norm(pairs[j].s);
      if (found.distance <= toleranceAt(j, overfull)) return found;
    }
    return undefined;
  }

  private mayDepend(pairs: readonly Pair[], overfull: boolean): boolean {
    if (!this.screen) return true;
    const { short, basis } = this.screen;
    basis.clear();
    for (let j = pairs.length - 1; j >= 0; j--) {
      const sketch = this.sketches.get(pairs[j])!;
      if (basis.append(sketch) <= SKETCH_SLACK * toleranceAt(j, overfull) * short.norm(sketch)) return true;
    }
    return false;
  }
}

function toleranceAt(index: number, overfull: boolean): number {
  return overfull && index === 0 ? LAST_CHANCE_TOLERANCE : TOLERANCE;
}
