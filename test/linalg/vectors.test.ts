import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { OrthogonalBasis } from '../../src/linalg/orthogonal-basis';
import { Vectors } from '../../src/linalg/vectors';
import { Workspace } from '../../src/linalg/workspace';

const sum = (list) => list.reduce((total, entry) => total + entry, 0);

/** Small whole numbers, so that every order of summation is exact. Each length up to 40 has its own loop tail. */
function forVectors(check) {
  const entry = fc.integer({ min: 1, max: 20 }).chain((size) => fc.constantFrom(size, -size));
  const rows = fc.array(fc.tuple(entry, entry, entry), { minLength: 1, maxLength: 40, size: 'max' });
  const property = fc.property(rows, (given) =>
    Workspace.borrow((space) => {
      const vectors = new Vectors(space, given.length);
      const lists = [0, 1, 2].map((k) => given.map((row) => row[k]));
      const place = (list) => Object.assign(vectors.create(), list);
      check(vectors, lists, lists.map(place), place);
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
}

describe('the vector kernels agree with plain loops', () => {
  it('in sums and norms', () =>
    forVectors((vectors, [a, b], [x, y]) => {
      expect(vectors.dot(x, y)).toBe(sum(a.map((entry, i) => entry * b[i])));
      expect(vectors.weightedSquare(x, y)).toBe(sum(a.map((entry, i) => entry * b[i] ** 2)));
      expect(vectors.maxNorm(x)).toBe(Math.max(...a.map(Math.abs)));
      expect(vectors.norm(x)).toBe(Math.sqrt(sum(a.map((entry) => entry ** 2))));
    }));

  it('in updates', () =>
    forVectors((vectors, [a, b, c], [x, y, z]) => {
      const target = vectors.create();
      vectors.combine(target, 2, x, 0.5, y);
      expect([...target]).toEqual(a.map((entry, i) => 2 * entry + 0.5 * b[i]));
      vectors.weigh(target, 3, x, y);
      expect([...target]).toEqual(a.map((entry, i) => 3 * entry * b[i]));
      vectors.scale(target, -2, z);
      expect([...target]).toEqual(c.map((entry) => -2 * entry));
      const updated = a.map((entry, i) => entry + 4 * b[i]);
      expect(vectors.addThenDot(x, 4, y, z)).toBe(sum(updated.map((entry, i) => entry * c[i])));
      expect([...x]).toEqual(updated);
    }));

  it('in the diagonal update', () =>
    forVectors((vectors, [a, s, y], [, sv, yv], place) => {
      const [B, D] = [place(a.map(Math.abs)), vectors.create()];
      const next = a
        .map(Math.abs)
        .map((b, i) => 2 * b * Math.max(1 - (2 * b * s[i] ** 2) / 1024, 0.125) + y[i] ** 2 / 4);
      const yDy = vectors.updateDiagonal(B, D, sv, yv, 2, 1 / 1024, 1 / 4, 0.125);
      expect([...B]).toEqual(next);
      expect([...D]).toEqual(next.map((entry) => 1 / entry));
      expect(yDy).toBeCloseTo(sum(y.map((entry, i) => entry ** 2 / next[i])), 10);
    }));

  it('in relative sizes', () =>
    forVectors((vectors, [a, b, c], [d], place) => {
      const [x, before] = [b.map((entry) => entry / 8), c.map((entry) => Math.abs(entry) / 32)];
      const reach = place(before);
      const after = before.map((entry, i) => Math.max(entry, Math.min(1, Math.abs(x[i]))));
      expect(vectors.relativeSize(d, place(x), reach)).toBe(
        Math.max(...a.map((entry, i) => Math.abs(entry) / Math.max(Math.abs(x[i]), after[i]))),
      );
      expect([...reach]).toEqual(after);
    }));

  it('in a sketch with all signs alike, which is a fold', () =>
    forVectors((vectors, [a], [x]) => {
      const target = vectors.space.vector(8).fill(7);
      vectors.sketch(target, vectors.space.vector(8 + 1024).fill(1), x);
      expect([...target]).toEqual(Array.from(target, (_, k) => sum(a.filter((_entry, i) => i % 8 === k))));
    }));
});

it('measures vectors whose squares overflow or underflow, and shows a NaN', () =>
  Workspace.borrow((space) => {
    const vectors = new Vectors(space, 6);
    for (const unit of [1e200, 1e-200]) {
      expect(vectors.norm(Object.assign(vectors.create(), [3 * unit, 4 * unit])) / unit).toBeCloseTo(5, 14);
    }
    expect(vectors.maxNorm(Object.assign(vectors.create(), [1, NaN, 2]))).toBeNaN();
  }));

it('keeps a basis orthogonal for nearly parallel vectors, and gives their distance', () =>
  Workspace.borrow((space) => {
    const vectors = new Vectors(space, 3);
    const basis = new OrthogonalBasis(vectors, 2);
    basis.append(Object.assign(vectors.create(), [1, 1, 1]));
    expect(basis.append(Object.assign(vectors.create(), [1 + 1e-10, 1 - 1e-10, 1])) / 1e-10).toBeCloseTo(
      Math.SQRT2,
      4,
    );
    expect(Math.abs(vectors.dot(basis.columns[0], basis.columns[1]))).toBeLessThan(1e-15);
  }));

it('hands out zeroed memory again after a scope, and keeps views valid as it grows', () => {
  const space = new Workspace();
  const kept = space.vector(4).fill(2);
  space.scoped(() => space.vector(1e6).fill(1));
  expect(space.vector(2e6).every((entry) => entry === 0)).toBe(true);
  expect(new Vectors(space, 4).dot(kept, kept)).toBe(16);
  expect(() => space.vector(2 ** 29)).toThrow(/4 GB/);
});
