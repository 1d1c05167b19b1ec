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

/** s = αd and y = μs − αAd + κx are added to x and g. out = [xᵀx, xᵀg, gᵀg] */
export function advance(
  out: usize,
  x: usize,
  g: usize,
  d: usize,
  Ad: usize,
  s: usize,
  y: usize,
  alpha: f64,
  mu: f64,
  kappa: f64,
  n: usize,
): void {
  const vAlpha = f64x2.splat(alpha),
    vMu = f64x2.splat(mu),
    vKappa = f64x2.splat(kappa);
  let xx = f64x2.splat(0),
    xg = xx,
    gg = xx;
  for (let i: usize = 0; i < n << 3; i += 16) {
    const old = v128.load(x + i);
    const step = mul(vAlpha, v128.load(d + i));
    const bend = sub(mul(vMu, step), mul(vAlpha, v128.load(Ad + i)));
    const xi = add(old, step);
    const gi = add(add(v128.load(g + i), mul(vKappa, old)), bend);
    v128.store(x + i, xi);
    v128.store(g + i, gi);
    v128.store(s + i, step);
    v128.store(y + i, add(bend, mul(vKappa, old)));
    xx = add(xx, mul(xi, xi));
    xg = add(xg, mul(xi, gi));
    gg = add(gg, mul(gi, gi));
  }
  store<f64>(out, total(xx));
  store<f64>(out, total(xg), 8);
  store<f64>(out, total(gg), 16);
}

/** out = [xᵀd, uᵀd, dᵀd, gᵀd, uᵀe, dᵀe], with e = θd − Ad. */
export function measureSpan(
  out: usize,
  x: usize,
  g: usize,
  u: usize,
  d: usize,
  Ad: usize,
  theta: f64,
  n: usize,
): void {
  const vTheta = f64x2.splat(theta);
  let xd = f64x2.splat(0),
    ud = xd,
    dd = xd,
    gd = xd,
    ue = xd,
    de = xd;
  for (let i: usize = 0; i < n << 3; i += 16) {
    const di = v128.load(d + i),
      ui = v128.load(u + i);
    const e = sub(mul(vTheta, di), v128.load(Ad + i));
    xd = add(xd, mul(di, v128.load(x + i)));
    ud = add(ud, mul(di, ui));
    dd = add(dd, mul(di, di));
    gd = add(gd, mul(di, v128.load(g + i)));
    ue = add(ue, mul(ui, e));
    de = add(de, mul(di, e));
  }
  v128.store(out, f64x2(total(xd), total(ud)));
  v128.store(out, f64x2(total(dd), total(gd)), 16);
  v128.store(out, f64x2(total(ue), total(de)), 32);
}

/**
 * s = αd + βu and y = θs − As;  x ← γx + s and g ← γg + κx + y;  u ← ζu + ηd, and Au likewise.
 * out = [xᵀx, xᵀu, uᵀu, xᵀg, uᵀg, uᵀAu, gᵀg]
 */
export function rotate(
  out: usize,
  x: usize,
  g: usize,
  u: usize,
  Au: usize,
  d: usize,
  Ad: usize,
  s: usize,
  y: usize,
  alpha: f64,
  beta: f64,
  gamma: f64,
  theta: f64,
  kappa: f64,
  zeta: f64,
  eta: f64,
  n: usize,
): void {
  const vAlpha = f64x2.splat(alpha),
    vBeta = f64x2.splat(beta),
    vGamma = f64x2.splat(gamma),
    vTheta = f64x2.splat(theta),
    vKappa = f64x2.splat(kappa),
    vZeta = f64x2.splat(zeta),
    vEta = f64x2.splat(eta);
  let xx = f64x2.splat(0),
    xu = xx,
    uu = xx,
    xg = xx,
    ug = xx,
    uAu = xx,
    gg = xx;
  for (let i: usize = 0; i < n << 3; i += 16) {
    const u0 = v128.load(u + i),
      d0 = v128.load(d + i);
    const step = add(mul(vAlpha, d0), mul(vBeta, u0));
    const u1 = add(mul(vZeta, u0), mul(vEta, d0));
    v128.store(s + i, step);
    v128.store(u + i, u1);
    const Au0 = v128.load(Au + i),
      Ad0 = v128.load(Ad + i);
    const Au1 = add(mul(vZeta, Au0), mul(vEta, Ad0));
    const bend = sub(mul(vTheta, step), add(mul(vAlpha, Ad0), mul(vBeta, Au0)));
    v128.store(Au + i, Au1);
    v128.store(y + i, bend);
    uu = add(uu, mul(u1, u1));
    uAu = add(uAu, mul(u1, Au1));
    const x0 = v128.load(x + i);
    const x1 = add(mul(vGamma, x0), step);
    const g1 = add(add(mul(vGamma, v128.load(g + i)), mul(vKappa, x0)), bend);
    v128.store(x + i, x1);
    v128.store(g + i, g1);
    xx = add(xx, mul(x1, x1));
    xu = add(xu, mul(x1, u1));
    xg = add(xg, mul(x1, g1));
    ug = add(ug, mul(u1, g1));
    gg = add(gg, mul(g1, g1));
  }
  v128.store(out, f64x2(total(xx), total(xu)));
  v128.store(out, f64x2(total(uu), total(xg)), 16);
  v128.store(out, f64x2(total(ug), total(uAu)), 32);
  store<f64>(out, total(gg), 48);
}
