// Loops over many short vectors, whose calls would cost as much as their arithmetic. A table has a row for each pair
// of vectors: their two addresses, then three numbers.
import { add, mul, total } from './simd/lanes';
import { combine, combineThenDot, dot } from './vector';

const ROW: usize = 32;

function first(row: usize): usize {
  return load<u32>(row);
}
function second(row: usize): usize {
  return load<u32>(row, 4);
}

/**
 * Rows (a, b, divisor, offset, t). From q = `sign` × `from`, for each row: t = aᵀq / divisor; q += (offset − t) b.
 * Returns lastᵀq.
 */
export function sweep(
  table: usize,
  rows: usize,
  q: usize,
  sign: f64,
  from: usize,
  last: usize,
  n: usize,
): f64 {
  let product = sign * dot(first(table), from, n);
  for (let row = table, end = table + rows * ROW; row < end; row += ROW) {
    const t = product / load<f64>(row, 8);
    store<f64>(row, t, 24);
    product = combineThenDot(
      q,
      sign,
      from,
      load<f64>(row, 16) - t,
      second(row),
      row + ROW < end ? first(row + ROW) : last,
      n,
    );
    sign = 1;
    from = q;
  }
  return product;
}

/** Rows (z, G z, zᵀG z, c, t). Sets c = (G z)ᵀs / zᵀG z and t = yᵀz, and takes each c z from `rest`. */
export function resolve(table: usize, rows: usize, s: usize, y: usize, rest: usize, n: usize): void {
  for (let row = table, end = table + rows * ROW; row < end; row += ROW) {
    const z = first(row),
      image = second(row);
    let c0 = f64x2.splat(0),
      c1 = c0,
      t0 = c0,
      t1 = c0;
    let i: usize = 0;
    for (const whole = (n & ~3) << 3; i < whole; i += 32) {
      c0 = add(c0, mul(v128.load(image + i), v128.load(s + i)));
      c1 = add(c1, mul(v128.load(image + i, 16), v128.load(s + i, 16)));
      t0 = add(t0, mul(v128.load(z + i), v128.load(y + i)));
      t1 = add(t1, mul(v128.load(z + i, 16), v128.load(y + i, 16)));
    }
    let c = total(add(c0, c1)),
      t = total(add(t0, t1));
    for (; i < n << 3; i += 8) {
      c += load<f64>(image + i) * load<f64>(s + i);
      t += load<f64>(z + i) * load<f64>(y + i);
    }
    c /= load<f64>(row, 8);
    store<f64>(row, c, 16);
    store<f64>(row, t, 24);
    combine(rest, 1, rest, -c, z, n);
  }
}

/**
 * After `resolve`. Plane rotations gather the part along s in the first row, and leave each other row conjugate to it,
 * with zᵀG z = 1. Each of those z then loses (yᵀz / sy) s. Vectors of odd length must be followed by a spare number.
 */
export function turn(table: usize, rows: usize, s: usize, sy: f64, n: usize): void {
  const u = first(table),
    v = second(table),
    bytes = ((n + 1) & ~1) << 3;
  let unit = 1 / sqrt(load<f64>(table, 8)),
    gathered = load<f64>(table, 16) / unit,
    yu = load<f64>(table, 24);
  for (let row = table + ROW, end = table + rows * ROW; row < end; row += ROW) {
    const z = first(row),
      image = second(row);
    const own = 1 / sqrt(load<f64>(row, 8)),
      along = load<f64>(row, 16) / own,
      yz = load<f64>(row, 24);
    const larger = max(abs(gathered), abs(along));
    const p = larger > 0 ? gathered / larger : 1,
      q = larger > 0 ? along / larger : 0;
    const radius = sqrt(p * p + q * q),
      cos = p / radius,
      sin = q / radius;
    const a = f64x2.splat(cos * unit),
      b = f64x2.splat(sin * own),
      c = f64x2.splat(-sin * unit),
      d = f64x2.splat(cos * own),
      e = f64x2.splat((sin * unit * yu - cos * own * yz) / sy);
    for (let i: usize = 0; i < bytes; i += 16) {
      const ui = v128.load(u + i),
        zi = v128.load(z + i),
        vi = v128.load(v + i),
        gi = v128.load(image + i);
      v128.store(u + i, add(mul(a, ui), mul(b, zi)));
      v128.store(z + i, add(add(mul(c, ui), mul(d, zi)), mul(e, v128.load(s + i))));
      v128.store(v + i, add(mul(a, vi), mul(b, gi)));
      v128.store(image + i, add(mul(c, vi), mul(d, gi)));
    }
    yu = cos * unit * yu + sin * own * yz;
    gathered = larger * radius;
    unit = 1;
  }
}
