// Loops over many short vectors, whose calls would cost as much as their arithmetic. A table has a row for each pair
// of vectors: their two addresses, then three numbers.
import { add, mul, total } from './simd/lanes';
import { combine, combineThenDot, dot } from './vector';

const ROW: usize = 32;
const NEGLIGIBLE: f64 = 1e-30;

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
 * After `resolve`. Plane rotations gather s = Σ c z in the first row, and leave each other row conjugate to it, with
 * zᵀG z = 1. Each of those z then loses (yᵀz / sy) s, and moves up a row. It also writes the padding up to a multiple of 4 numbers.
 */
export function turn(table: usize, rows: usize, s: usize, sy: f64, n: usize): void {
  const u = first(table),
    v = second(table),
    end = table + rows * ROW,
    bytes = ((n + 3) & ~3) << 3;
  // The sum is kept as a multiple of the first z, whose coordinate must therefore not be 0.
  let largest: f64 = 0;
  for (let row = table; row < end; row += ROW)
    largest = max(largest, abs(load<f64>(row, 16)) * sqrt(load<f64>(row, 8)));
  const length = sqrt(load<f64>(table, 8)),
    share = (load<f64>(table, 16) * length) / largest,
    lead = abs(share) > NEGLIGIBLE ? share : NEGLIGIBLE,
    unit = lead / length;
  // In G's norm, and in units of the largest coordinate.
  let gathered = abs(lead),
    yu = load<f64>(table, 24);
  for (let row = table + ROW; row < end; row += ROW) {
    const z = first(row),
      image = second(row),
      own = sqrt(load<f64>(row, 8)),
      along = (load<f64>(row, 16) * own) / largest,
      yz = load<f64>(row, 24),
      radius = sqrt(gathered * gathered + along * along);
    const kept = gathered / (radius * own),
      taken = (-along * unit) / (radius * gathered),
      given = along / (own * unit);
    const a = f64x2.splat(kept),
      b = f64x2.splat(taken),
      c = f64x2.splat(given),
      e = f64x2.splat(-(kept * yz + taken * yu) / sy);
    for (let i: usize = 0; i < bytes; i += 32) {
      const p = u + i,
        q = z + i,
        r = s + i;
      const u0 = v128.load(p),
        u1 = v128.load(p, 16),
        z0 = v128.load(q),
        z1 = v128.load(q, 16);
      v128.store(q, add(add(mul(a, z0), mul(b, u0)), mul(e, v128.load(r))));
      v128.store(q, add(add(mul(a, z1), mul(b, u1)), mul(e, v128.load(r, 16))), 16);
      v128.store(p, add(u0, mul(c, z0)));
      v128.store(p, add(u1, mul(c, z1)), 16);
    }
    for (let i: usize = 0; i < bytes; i += 32) {
      const p = v + i,
        q = image + i;
      const v0 = v128.load(p),
        v1 = v128.load(p, 16),
        g0 = v128.load(q),
        g1 = v128.load(q, 16);
      v128.store(q, add(mul(a, g0), mul(b, v0)));
      v128.store(q, add(mul(a, g1), mul(b, v1)), 16);
      v128.store(p, add(v0, mul(c, g0)));
      v128.store(p, add(v1, mul(c, g1)), 16);
    }
    store<u64>(row - ROW, load<u64>(row));
    store<f64>(row - ROW, 1, 8);
    yu += given * yz;
    gathered = radius;
  }
}

/** Rows (z, G z, zᵀG z) of a basis. Adds −W g = −Σ z zᵀg / zᵀG z to d, four rows at a time. */
export function descend(table: usize, rows: usize, g: usize, d: usize, n: usize): void {
  let row = table;
  for (const end = table + (rows & ~3) * ROW, bytes = ((n + 1) & ~1) << 3; row < end; row += 4 * ROW) {
    const z0 = first(row),
      z1 = first(row + ROW),
      z2 = first(row + 2 * ROW),
      z3 = first(row + 3 * ROW);
    const a = f64x2.splat(-dot(z0, g, n) / load<f64>(row, 8)),
      b = f64x2.splat(-dot(z1, g, n) / load<f64>(row + ROW, 8)),
      c = f64x2.splat(-dot(z2, g, n) / load<f64>(row + 2 * ROW, 8)),
      e = f64x2.splat(-dot(z3, g, n) / load<f64>(row + 3 * ROW, 8));
    for (let i: usize = 0; i < bytes; i += 16) {
      const left = add(mul(a, v128.load(z0 + i)), mul(b, v128.load(z1 + i))),
        right = add(mul(c, v128.load(z2 + i)), mul(e, v128.load(z3 + i)));
      v128.store(d + i, add(v128.load(d + i), add(left, right)));
    }
  }
  for (; row < table + rows * ROW; row += ROW)
    combine(d, 1, d, -dot(first(row), g, n) / load<f64>(row, 8), first(row), n);
}
