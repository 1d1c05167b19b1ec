// One point seen by six cameras.
import { define } from '../definition';
import { COEFFICIENTS, CONSTANTS, OBSERVED, START } from './ladybug';

type Triple = number[];

const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Triple, b: Triple): Triple => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const triple = (entry: (i: number) => number): Triple => [entry(0), entry(1), entry(2)];

/** The rotated point, and a function from the derivatives of f in it to those in r and P. */
interface Rotation {
  point: Triple;
  pullBack(dc: Triple): { dr: Triple; dP: Triple };
}

function rotate(r: Triple, P: Triple): Rotation {
  if (dot(r, r) <= Number.EPSILON) {
    return {
      point: triple((i) => P[i] + cross(r, P)[i]),
      pullBack: (dc) => ({ dr: cross(P, dc), dP: triple((i) => dc[i] + cross(dc, r)[i]) }),
    };
  }
  const theta = Math.hypot(...r);
  const [cos, sin] = [Math.cos(theta), Math.sin(theta)];
  const e = triple((i) => r[i] / theta);
  const w = cross(e, P);
  const p = dot(e, P) * (1 - cos);
  // A true rotation would have e itself here; CUTEst repeats its first component.
  const axis = [e[0], e[0], e[2]];
  return {
    point: triple((i) => P[i] * cos + w[i] * sin + axis[i] * p),
    pullBack(dc) {
      const dp = dot(dc, axis);
      const dAxis = [dc[0] + dc[1], 0, dc[2]];
      const de = triple((i) => sin * cross(P, dc)[i] + dp * (1 - cos) * P[i] + p * dAxis[i]);
      const dTheta = cos * dot(dc, w) + sin * (dp * dot(e, P) - dot(dc, P));
      return {
        dr: triple((i) => (de[i] - dot(de, e) * e[i]) / theta + dTheta * e[i]),
        dP: triple((i) => cos * dc[i] + sin * cross(dc, e)[i] + dp * (1 - cos) * e[i]),
      };
    },
  };
}

export const BA_L1LS = define(
  (i) => START[i],
  (x, g) => {
    let f = 0;
    OBSERVED.forEach(([u, v], camera) => {
      const at = 3 + 9 * camera;
      const [k1, k2, focal] = x.subarray(at + 6, at + 9);
      const rotation = rotate(
        triple((i) => x[at + i]),
        triple((i) => x[i]),
      );
      const c = triple((i) => rotation.point[i] + x[at + 3 + i]);
      const [d1, d2] = [-c[0] / c[2], -c[1] / c[2]];
      const s = d1 * d1 + d2 * d2;
      const distortion = 1 + k1 * s + k2 * s * s;
      const D = focal * distortion;
      const [r1, r2] = [D * d1 - u, D * d2 - v];
      f += r1 * r1 + r2 * r2;

      const dD = 2 * (r1 * d1 + r2 * d2);
      const ds = dD * focal * (k1 + 2 * k2 * s);
      const [dd1, dd2] = [2 * (r1 * D + ds * d1), 2 * (r2 * D + ds * d2)];
      const dc = [-dd1 / c[2], -dd2 / c[2], -(dd1 * d1 + dd2 * d2) / c[2]];
      const { dr, dP } = rotation.pullBack(dc);
      g.set([...dr, ...dc, dD * focal * s, dD * focal * s * s, dD * distortion], at);
      dP.forEach((entry, i) => (g[i] += entry));
    });
    return f;
  },
);

/** Linear residuals in zᵢ = xᵢ (1 + xᵢ/2 + Σ_{j>i} xⱼ). */
export const BA_L1SPLS = define(0, (x, g) => {
  const after = new Float64Array(x.length);
  for (let i = x.length - 2; i >= 0; i--) after[i] = after[i + 1] + x[i + 1];
  const z = x.map((entry, i) => entry * (1 + entry / 2 + after[i]));
  const dz = new Float64Array(x.length);
  let f = 0;
  COEFFICIENTS.forEach((row, k) => {
    const variable = (j: number): number => (j < 3 ? j : j + 9 * Math.floor(k / 2));
    const r = row.reduce((total, a, j) => total + a * z[variable(j)], -CONSTANTS[k]);
    f += r * r;
    row.forEach((a, j) => (dz[variable(j)] += 2 * r * a));
  });
  for (let i = 0, earlier = 0; i < x.length; i++) {
    g[i] = dz[i] * (1 + x[i] + after[i]) + earlier;
    earlier += dz[i] * x[i];
  }
  return f;
});
