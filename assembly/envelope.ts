// Cholesky's LLᵀ within an envelope. Row i holds its entries from the first nonzero one to the diagonal, at
// starts[i] to starts[i + 1] − 1 of L. Once it is factored, its last entry is 1/lᵢᵢ.

/** Fill decays along a row. Cutting it off here keeps out subnormal numbers, which are slow. */
const NEGLIGIBLE = 1e-140;

function rowStart(L: usize, starts: usize, i: usize): usize {
  return L + ((<usize>load<u32>(starts + (i << 2))) << 3);
}

function dot(a: usize, b: usize, bytes: usize): f64 {
  let even = f64x2.splat(0),
    odd = even;
  const end = a + bytes;
  for (const whole = a + (bytes & ~31); a < whole; a += 32, b += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(a), v128.load(b)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; a < end; a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

/** Factors rows `from` to `to` − 1 in place. False if the matrix is not positive definite. */
export function factorRows(L: usize, starts: usize, from: usize, to: usize): bool {
  for (let i = from; i < to; i++) {
    const first = rowStart(L, starts, i);
    const diagonal = rowStart(L, starts, i + 1) - 8;
    for (let entry = first, j = i - ((diagonal - first) >> 3); j < i; j++, entry += 8) {
      const pivot = rowStart(L, starts, j + 1) - 8;
      const shared = min(entry - first, pivot - rowStart(L, starts, j));
      const value = (load<f64>(entry) - dot(entry - shared, pivot - shared, shared)) * load<f64>(pivot);
      store<f64>(entry, abs(value) > NEGLIGIBLE ? value : 0);
    }
    const square = load<f64>(diagonal) - dot(first, first, diagonal - first);
    if (!(square > 0)) return false;
    store<f64>(diagonal, 1 / sqrt(square));
  }
  return true;
}

/** x ← (LLᵀ)⁻¹ x */
export function solve(L: usize, starts: usize, x: usize, n: usize): void {
  for (let i: usize = 0; i < n; i++) {
    const first = rowStart(L, starts, i);
    const bytes = rowStart(L, starts, i + 1) - 8 - first;
    const own = x + (i << 3);
    store<f64>(own, (load<f64>(own) - dot(first, own - bytes, bytes)) * load<f64>(first + bytes));
  }
  for (let i = n; i > 0; i--) {
    const diagonal = rowStart(L, starts, i) - 8;
    const own = x + ((i - 1) << 3);
    const value = load<f64>(own) * load<f64>(diagonal);
    store<f64>(own, value);
    let entry = rowStart(L, starts, i - 1);
    for (let p = own - (diagonal - entry); p < own; p += 8, entry += 8) {
      store<f64>(p, load<f64>(p) - value * load<f64>(entry));
    }
  }
}
