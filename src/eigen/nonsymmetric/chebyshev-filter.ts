// The rightmost eigenvalues of a large grid take Arnoldi's method thousands of steps, and a step costs far more in
// orthogonalisation than in its product. So it is run on a Chebyshev polynomial p(A), which is small on an ellipse
// around the rest of the spectrum (Manteuffel; Saad).
import { Basis } from '../../linalg/basis';
import type { Product } from '../../linalg/sparse';
import type { Vectors } from '../../linalg/vectors';
import { modulus, SchurForm, squareRoot } from '../krylov/schur';
import type { ProductCounter } from '../product-counter';
import { byRealPart } from './block';

/** So many steps of Arnoldi's method outline the spectrum. The ellipse leaves out the first few of their Ritz values. */
const OUTLINE = { steps: 24, leftOut: 3 };
/** The first Ritz value is raised at most this far above the ellipse, or the later ones would lose their digits. */
const MOST_GROWTH = 1e8;
/** Below the least degree, the eigenvalues stand well enough apart as they are. At the most, a step takes so many multiplications a row. */
const DEGREE = { least: 6, work: 400 };
/** Ellipses are tried with so many centres, and so many focal distances for each. */
const TRIALS = 24;

type Point = [real: number, imaginary: number];

/** Its foci are centre ± √squared, which may be imaginary. */
interface Ellipse {
  centre: number;
  squared: number;
}

export class ChebyshevFilter {
  /** `size` is the radius of the ellipse on which |p| is at most 1. */
  private constructor(
    private readonly ellipse: Ellipse,
    private readonly size: number,
    private readonly degree: number,
  ) {}

  /** Undefined if no polynomial would help. */
  static fit(
    vectors: Vectors,
    apply: Product,
    entries: number,
    counter: ProductCounter,
  ): ChebyshevFilter | undefined {
    const most = (DEGREE.work * vectors.size) / 2 / entries;
    if (most < DEGREE.least) return undefined;
    const points = vectors.space.scoped(() => outline(vectors, apply, counter));
    const rest = points.slice(OUTLINE.leftOut);
    if (rest.length < OUTLINE.leftOut) return undefined;
    const [left, right] = [rest.at(-1)![0], rest[0][0]];
    const tallest = Math.max(...rest.map(([, imaginary]) => Math.abs(imaginary)));
    const sizeOf = (ellipse: Ellipse, list: Point[]): number =>
      Math.max(...list.map((z) => radius(ellipse, z)));
    let best = { gain: 1, ellipse: { centre: 0, squared: 0 } };
    for (let i = 0; i < TRIALS; i++) {
      // The outline falls short of the left end, so the centre is to the left of its middle.
      const centre = right - (right - left) * (0.51 + (i / TRIALS) ** 2);
      for (let j = -TRIALS; j <= TRIALS; j++) {
        const focus = Math.sin((Math.PI / 2) * (j / TRIALS)) * (j > 0 ? right - centre : tallest);
        const ellipse = { centre, squared: focus * Math.abs(focus) };
        const gain = radius(ellipse, [points[0][0], 0]) / sizeOf(ellipse, rest);
        if (gain > best.gain) best = { gain, ellipse };
      }
    }
    const size = sizeOf(best.ellipse, rest);
    const degree = Math.floor(
      Math.min(most, Math.log(MOST_GROWTH) / Math.log(sizeOf(best.ellipse, points) / size)),
    );
    return best.gain > 1 && degree >= DEGREE.least
      ? new ChebyshevFilter(best.ellipse, size, degree)
      : undefined;
  }

  /** p(A), by Pₖ₊₁ = 2 (A − centre) Pₖ / size − (squared / size²) Pₖ₋₁. */
  of(vectors: Vectors, apply: Product): Product {
    const { ellipse, size, degree } = this;
    const [spare, product] = [vectors.create(), vectors.create()];
    return (x, y) => {
      // The two take turns, so that the last term is in y.
      let [current, previous, next] = [x, x, degree % 2 ? y : spare];
      for (let k = 0; k < degree; k++) {
        apply(current, product);
        vectors.add(product, -ellipse.centre, current);
        vectors.combine(next, (k ? 2 : 1) / size, product, k && -ellipse.squared / size ** 2, previous);
        [previous, current, next] = [current, next, next === y ? spare : y];
      }
    };
  }

  /** The least that |p| can be anywhere to the right of a real part. An ellipse reaches furthest right on the axis. */
  leastFrom(real: number): number {
    const { ellipse, size, degree } = this;
    const outer = real > ellipse.centre ? radius(ellipse, [real, 0]) / size : 0;
    return outer > 1 ? (outer ** degree - (Math.abs(ellipse.squared) / size ** 2 / outer) ** degree) / 2 : 0;
  }

  /** The real value at which |p| is about `level`, and how far it moves for a change in that. */
  valueAt(level: number): { value: number; slope: number } {
    const { ellipse, size, degree } = this;
    const outer = size * Math.max(1, 2 * level) ** (1 / degree);
    const inner = ellipse.squared / outer;
    return { value: ellipse.centre + (outer + inner) / 2, slope: (outer - inner) / (2 * degree * level) };
  }
}

/** The sum of the half axes of the ellipse with these foci that passes through z. */
function radius({ centre, squared }: Ellipse, [real, imaginary]: Point): number {
  const along = real - centre;
  const [a, b] = squareRoot(along * along - imaginary * imaginary - squared, 2 * along * imaginary);
  return Math.max(modulus(along + a, imaginary + b), modulus(along - a, imaginary - b));
}

/** Ritz values from right to left. */
function outline(vectors: Vectors, apply: Product, counter: ProductCounter): Point[] {
  const { steps } = OUTLINE;
  const basis = new Basis(vectors, steps + 1, true);
  const [H, column] = [new Float64Array(2 * steps * steps), new Float64Array(2 * steps + 2)];
  basis.orthonormalize(counter.randomStart(vectors, basis.column(0)));
  for (let j = 0; j < steps; j++) {
    apply(basis.column(j), basis.column(++basis.count));
    column.fill(0)[2 * j + 2] = basis.orthonormalize(basis.column(j + 1), undefined, column);
    if (column[2 * j + 2] === 0) return [];
    H.set(column.subarray(0, 2 * steps), 2 * j * steps);
  }
  const schur = new SchurForm(H, steps);
  return Array.from({ length: steps }, (_, i) => schur.eigenvalue(i)).sort(
    (a, b) => byRealPart(...b) - byRealPart(...a),
  );
}
