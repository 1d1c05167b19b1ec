// The benchmark's generated matrices. Each is written once, under build/.
import { closeSync, existsSync, openSync, readFileSync, renameSync, writeFileSync, writeSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

/** `columns(emit)` calls `emit` with each line of entries. */
function writeOnce(path, order, entries, columns, symmetry = 'symmetric') {
  if (existsSync(path)) return path;
  const file = openSync(`${path}.part`, 'w');
  let text = `%%MatrixMarket matrix coordinate real ${symmetry}\n${order} ${order} ${entries}\n`;
  columns((line) => {
    text += `${line}\n`;
    if (text.length < 2 ** 20) return;
    writeSync(file, text);
    text = '';
  });
  writeSync(file, text);
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

export function gzipped(source) {
  const path = `${source}.gz`;
  if (existsSync(path)) return path;
  writeFileSync(`${path}.part`, gzipSync(readFileSync(source)));
  renameSync(`${path}.part`, path);
  return path;
}

/** Of a cube with `side` points to an edge. */
export function gridLaplacian(folder, side, dimensions = 2) {
  const order = side ** dimensions;
  const strides = Array.from({ length: dimensions }, (_, axis) => side ** axis);
  const entries = order + dimensions * (order - order / side);
  return writeOnce(`${folder}/laplacian-${dimensions}-${side}.mtx`, order, entries, (emit) => {
    for (let j = 0; j < order; j++) {
      emit(`${j + 1} ${j + 1} ${2 * dimensions}`);
      for (const stride of strides)
        if (Math.floor(j / stride) % side < side - 1) emit(`${j + 1 + stride} ${j + 1} -1`);
    }
  });
}

/** A matrix on a grid, whose `stencil(x, y, right, up)` is the entry from a point to one that is at most a step away. */
export function onGrid(path, [width, height], symmetry, stencil) {
  const lines = [];
  for (let j = 0; j < width * height; j++) {
    for (let step = 0; step < 9; step++) {
      const [right, up] = [(step % 3) - 1, Math.floor(step / 3) - 1];
      const [x, y] = [(j % width) - right, Math.floor(j / width) - up];
      const i = y * width + x;
      const listed = x >= 0 && x < width && y >= 0 && y < height && (symmetry === 'general' || i >= j);
      const value = listed && stencil(x, y, right, up);
      if (value) lines.push(`${i + 1} ${j + 1} ${value}`);
    }
  }
  return writeOnce(path, width * height, lines.length, (emit) => lines.forEach(emit), symmetry);
}

const PER_COLUMN = 10;

/** Park and Miller's generator. */
function uniform() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * A symmetric matrix with about `entries` listed entries, ten to a column: the diagonal and nine at random rows
 * below it. Values are uniform on (0, 1), with 16 digits.
 */
export function randomSymmetric(folder, entries) {
  const order = Math.round(entries / PER_COLUMN);
  const random = uniform();
  const count = order * PER_COLUMN - (PER_COLUMN * (PER_COLUMN - 1)) / 2;
  return writeOnce(`${folder}/random-${entries}.mtx`, order, count, (emit) => {
    for (let j = 1; j <= order; j++) {
      // Rows lie within a fiftieth of the order from the diagonal, so that no row is much fuller than another.
      const reach = Math.min(order - j, Math.ceil(order / 50));
      const rows = new Set([j]);
      while (rows.size < Math.min(PER_COLUMN, reach + 1)) rows.add(j + Math.ceil(random() * reach));
      for (const i of [...rows].sort((a, b) => a - b)) emit(`${i} ${j} ${random().toPrecision(16)}`);
    }
  });
}

/** The same number of entries, anywhere in the lower triangle and listed by rows: the worst case for the caches. */
export function scatteredSymmetric(folder, entries) {
  const order = Math.round(entries / PER_COLUMN);
  const random = uniform();
  const lengths = Array.from({ length: order }, (_, i) => 1 + Math.round((2 * (PER_COLUMN - 1) * i) / order));
  const count = lengths.reduce((sum, length) => sum + length);
  return writeOnce(`${folder}/scattered-${entries}.mtx`, order, count, (emit) => {
    for (let i = 1; i <= order; i++) {
      const columns = new Set([i]);
      while (columns.size < lengths[i - 1]) columns.add(Math.ceil(random() * i));
      for (const j of [...columns].sort((a, b) => a - b)) emit(`${i} ${j} ${random().toPrecision(16)}`);
    }
  });
}
