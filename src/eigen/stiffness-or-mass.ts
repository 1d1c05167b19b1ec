// Which of two files holds the mass of K x = λ M x. Each rule gives its index, or undefined: then ask the user.
import type { SparseMatrix } from '../matrix/sparse-matrix';

type Role = 'stiffness' | 'mass';
type Choice = 0 | 1 | undefined;

/** In the usual systems of units, a stiffness's entries exceed its mass's by at least this factor. */
const SCALE_GAP = 1e3;
/**
 * A stiffness hardly resists a translation, so its entries sum to a small share of its trace. A mass's sum to about
 * its trace, or more.
 */
const SUM_SHARE = { stiffness: 0.5, mass: 0.9 };

/** By words such as "stiff" and "MASS1", or by a K against an M where the names are otherwise alike. */
export function massByName(first: string, second: string): Choice {
  const stems = [first, second].map(stemOf);
  const [a, b] = stems.map((stem, k) => roleByWord(stem) ?? roleByLetter(stem, stems[1 - k]));
  return a === b ? undefined : a === 'mass' || b === 'stiffness' ? 0 : 1;
}

/** Which file holds a geometric stiffness, by a word such as "geometric" or "KG". */
export function geometricByName(first: string, second: string): Choice {
  const [a, b] = [first, second].map((path) =>
    /geom|stress|(^|[^a-z])(k_?g|g|geo)($|[^a-z])/i.test(stemOf(path)),
  );
  return a === b || /mass/i.test(stemOf(first) + stemOf(second)) ? undefined : a ? 0 : 1;
}

/** By which is diagonal; else by the sums of their entries and by their scale, unless those two disagree. */
export function massByEntries(first: SparseMatrix, second: SparseMatrix): Choice {
  const [a, b] = [survey(first), survey(second)];
  const choose = (isMass: (mass: Survey, stiffness: Survey) => boolean): Choice =>
    isMass(a, b) ? 0 : isMass(b, a) ? 1 : undefined;
  const bySums = choose((m, k) => m.sum > SUM_SHARE.mass * m.trace && k.sum < SUM_SHARE.stiffness * k.trace);
  const byScale = choose((m, k) => SCALE_GAP * m.trace < k.trace);
  const agreed = (bySums ?? byScale) === (byScale ?? bySums) ? (bySums ?? byScale) : undefined;
  return choose((m, k) => m.diagonal && !k.diagonal) ?? agreed;
}

function stemOf(path: string): string {
  return path.replace(/^.*[\\/]|\.mtx(\.gz)?$/gi, '');
}

function roleByWord(stem: string): Role | undefined {
  const [stiffness, mass] = [/stif|bcsstk/i.test(stem), /mass|bcsstm/i.test(stem)];
  return stiffness === mass ? undefined : mass ? 'mass' : 'stiffness';
}

function roleByLetter(stem: string, other: string): Role | undefined {
  const [own, others] = [stem.toLowerCase(), other.toLowerCase()];
  const differing = own.split('').flatMap((letter, i) => (letter === others[i] ? [] : letter + others[i]));
  if (own.length !== others.length || !differing.every((pair) => pair === differing[0])) return undefined;
  return differing[0] === 'mk' ? 'mass' : differing[0] === 'km' ? 'stiffness' : undefined;
}

interface Survey {
  trace: number;
  sum: number;
  diagonal: boolean;
}

function survey(matrix: SparseMatrix): Survey {
  const found = { trace: 0, sum: 0, diagonal: true };
  matrix.forEach((i, j, real) => {
    found.sum += real;
    if (i === j) found.trace += real;
    else found.diagonal = false;
  });
  return found;
}
