// An order of a symmetric matrix's rows that keeps its entries near the diagonal.
import type { CompressedRows } from '../linalg/sparse';

export interface Ordering {
  /** The new place of each row. */
  places: Int32Array;
  /** How far left of the diagonal the row in each place reaches. */
  widths: Int32Array;
  /** The entries of a Cholesky factor within that envelope, and a bound on the operations that it takes. */
  entries: number;
  operations: number;
}

/** A row with this many times the mean number of entries would bring every row close to every other. */
const DENSE = 20;

/** The better of the given order and a reversed breadth-first one, after Cuthill and McKee. */
export function narrowOrdering(triangle: CompressedRows): Ordering {
  const given = measure(
    triangle,
    new Int32Array(triangle.rows).map((_, i) => i),
  );
  const searched = measure(triangle, breadthFirstPlaces(triangle));
  return searched.operations < given.operations ? searched : given;
}

function measure({ rows, starts, indices }: CompressedRows, places: Int32Array): Ordering {
  const widths = new Int32Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const later = Math.max(places[i], places[indices[k]]);
      widths[later] = Math.max(widths[later], Math.abs(places[i] - places[indices[k]]));
    }
  }
  // Each entry of a row takes an inner product no longer than that row, or than the row of its column.
  const before = new Float64Array(rows + 1);
  let operations = 0;
  for (let i = 0; i < rows; i++) {
    before[i + 1] = before[i] + widths[i] + 1;
    operations += Math.min((widths[i] + 1) ** 2, 2 * (before[i + 1] - before[i - widths[i]]));
  }
  return { places, widths, entries: before[rows], operations };
}

function breadthFirstPlaces(triangle: CompressedRows): Int32Array {
  const { rows } = triangle;
  const { starts, neighbours } = bothTriangles(triangle);
  const places = new Int32Array(rows).fill(-1);
  let free = rows;
  for (let i = 0; i < rows; i++) {
    if (starts[i + 1] - starts[i] > DENSE * (1 + neighbours.length / rows)) places[i] = --free;
  }

  const queue = new Int32Array(rows);
  /** Places the rows that `root` reaches, downward from `free`, and returns how many they are. */
  const search = (root: number): number => {
    let count = 0;
    places[(queue[count++] = root)] = free - 1;
    for (let head = 0; head < count; head++) {
      for (let k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) {
        const j = neighbours[k];
        if (places[j] >= 0) continue;
        queue[count++] = j;
        places[j] = free - count;
      }
    }
    return count;
  };
  for (let root = 0; root < rows; root++) {
    if (places[root] >= 0) continue;
    // The last row reached lies at an end of the graph. From there the levels are many, and so narrow.
    const count = search(root);
    for (let k = 0; k < count; k++) places[queue[k]] = -1;
    search(queue[count - 1]);
    free -= count;
  }
  return places;
}

function bothTriangles({
  rows,
  starts: own,
  indices,
}: CompressedRows): Record<'starts' | 'neighbours', Int32Array> {
  const starts = new Int32Array(rows + 1);
  for (let k = 0; k < indices.length; k++) starts[indices[k] + 1]++;
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i] + own[i + 1] - own[i];
  const next = starts.slice();
  const neighbours = new Int32Array(starts[rows]);
  for (let i = 0; i < rows; i++) {
    for (let k = own[i]; k < own[i + 1]; k++) {
      neighbours[next[i]++] = indices[k];
      neighbours[next[indices[k]]++] = i;
    }
  }
  return { starts, neighbours };
}
