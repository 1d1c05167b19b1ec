// The passes over the vectors that one iteration on Auchmuty's function makes. Those that take two numbers at a
// time rely on the zero that follows a workspace's vector of odd length. Several results are written at `out`.
/* eslint-disable no-loss-of-precision -- these literals are 64-bit integers */
import { add, mul, sub, total } from './simd/lanes';

/** Random signs, and sizes between 1/2 and 3/2: a Weyl sequence through SplitMix64's finaliser. */
export function randomize(x: usize, seed: u32, n: usize): void {
  let state = (<u64>seed) << 32;
  for (const end = x + (n << 3); x < end; x += 8) {
    state += 0x9e3779b97f4a7c15;
    let z = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    const size = reinterpret<f64>((z >> 12) | 0x3ff0000000000000) - 0.5;
    store<u64>(x, reinterpret<u64>(size) | ((z ^ (z >> 31)) << 63));
  }
}

/** out = [least, greatest, where the greatest is, sum] of the scale aᵢ. */
export function survey(out: usize, scale: f64, a: usize, n: usize): void {
  let least: f64 = Infinity;
  let greatest: f64 = -Infinity;
  let at: usize = 0;
  let sum: f64 = 0;
  for (let i: usize = 0; i < n; i++) {
    const entry = scale * load<f64>(a + (i << 3));
    sum += entry;
    if (entry < least) least = entry;
    if (entry > greatest) {
      greatest = entry;
      at = i;
    }
  }
  store<f64>(out, least);
  store<f64>(out, greatest, 8);
  store<f64>(out, <f64>at, 16);
  store<f64>(out, sum, 24);
}

/** targetᵢ = 1 / (top − scale aᵢ + margin) */
export function invertGaps(target: usize, top: f64, scale: f64, a: usize, margin: f64, n: usize): void {
  for (let i: usize = 0; i < n << 3; i += 8) {
    store<f64>(target + i, 1 / (top - scale * load<f64>(a + i) + margin));
  }
}

/** out = [xᵀd, dᵀd, gᵀd, dᵀ(μd − Ad)] */
export function measureLine(out: usize, x: usize, g: usize, d: usize, Ad: usize, mu: f64, n: usize): void {
  const vMu = f64x2.splat(mu);
  let xd = f64x2.splat(0),
    dd = xd,
    gd = xd,
    bend = xd;
  for (let i: usize = 0; i < n << 3; i += 16) {
    const di = v128.load(d + i);
    xd = add(xd, mul(di, v128.load(x + i)));
    dd = add(dd, mul(di, di));
    gd = add(gd, mul(di, v128.load(g + i)));
    bend = add(bend, mul(di, sub(mul(vMu, di), v128.load(Ad + i))));
  }
  store<f64>(out, total(xd));
  store<f64>(out, total(dd), 8);
  store<f64>(out, total(gd), 16);
  store<f64>(out, total(bend), 24);
}

/**
 * With p = αd and u = μp − αAd:  x' = βx + p,  g' = βg + κx + u,  s = p − c x',  y = u + νx − c g'.
 * out = [x'ᵀx', x'ᵀg', g'ᵀg']
 */
export function advance(
  out: usize,
  x: usize,
  g: usize,
  d: usize,
  Ad: usize,
  s: usize,
  y: usize,
  alpha: f64,
  beta: f64,
  mu: f64,
  kappa: f64,
  nu: f64,
  c: f64,
  n: usize,
): void {
  const vAlpha = f64x2.splat(alpha),
    vBeta = f64x2.splat(beta),
    vMu = f64x2.splat(mu),
    vKappa = f64x2.splat(kappa),
    vNu = f64x2.splat(nu),
    vC = f64x2.splat(c);
  let xx = f64x2.splat(0),
    xg = xx,
    gg = xx;
  for (let i: usize = 0; i < n << 3; i += 16) {
    const old = v128.load(x + i);
    const p = mul(vAlpha, v128.load(d + i));
    const u = sub(mul(vMu, p), mul(vAlpha, v128.load(Ad + i)));
    const xi = add(mul(vBeta, old), p);
    const gi = add(add(mul(vBeta, v128.load(g + i)), mul(vKappa, old)), u);
    v128.store(x + i, xi);
    v128.store(g + i, gi);
    v128.store(s + i, sub(p, mul(vC, xi)));
    v128.store(y + i, sub(add(u, mul(vNu, old)), mul(vC, gi)));
    xx = add(xx, mul(xi, xi));
    xg = add(xg, mul(xi, gi));
    gg = add(gg, mul(gi, gi));
  }
  store<f64>(out, total(xx));
  store<f64>(out, total(xg), 8);
  store<f64>(out, total(gg), 16);
}
