import type { CompressedRows } from '../sparse';

/** Row i's neighbours are those from starts[i] to starts[i + 1] − 1. */
export interface Graph {
  starts: Int32Array;
  neighbours: Int32Array;
}

/** The graph of a sum of symmetric matrices, each given by one of its strict triangles. */
export function graphOf(triangles: CompressedRows[]): Graph {
  const { rows } = triangles[0];
  const starts = new Int32Array(rows + 1);
  for (const triangle of triangles) countEdges(triangle, starts);
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  const next = starts.slice();
  const neighbours = new Int32Array(starts[rows]);
  for (const triangle of triangles) listEdges(triangle, next, neighbours);
  return triangles.length > 1 ? withoutRepeats({ starts, neighbours }) : { starts, neighbours };
}

function countEdges({ rows, starts, indices }: CompressedRows, counts: Int32Array): void {
  for (let i = 0; i < rows; i++) {
    counts[i + 1] += starts[i + 1] - starts[i];
    for (let k = starts[i]; k < starts[i + 1]; k++) counts[indices[k] + 1]++;
  }
}

function listEdges(
  { rows, starts, indices }: CompressedRows,
  next: Int32Array,
  neighbours: Int32Array,
): void {
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      neighbours[next[i]++] = indices[k];
      neighbours[next[indices[k]]++] = i;
    }
  }
}

function withoutRepeats({ starts, neighbours }: Graph): Graph {
  const seenFrom = new Int32Array(starts.length).fill(-1);
  let count = 0;
  for (let i = 0, k = 0; i < starts.length - 1; i++) {
    for (; k < starts[i + 1]; k++) {
      if (seenFrom[neighbours[k]] !== i) neighbours[count++] = neighbours[k];
      seenFrom[neighbours[k]] = i;
    }
    starts[i + 1] = count;
  }
  return { starts, neighbours: neighbours.subarray(0, count) };
}
