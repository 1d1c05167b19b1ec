import fc from 'fast-check';
import { expect, it } from 'vitest';
import { mismatch, Traced } from './trace';

const variable = fc.constantFrom('a', 'b', 'c', 't[0]', 't[i % 3]', 'o.v');
const leaf = fc.oneof(
  variable,
  variable,
  fc.constantFrom('x[0]', 'x[i % 3]', 'x[(i * i) % 3]', '0.5', '2', 'Math.cos(i)'),
);

/** Fills the places $0, $1, … of one of the templates. */
function filled(templates: string[], ...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> {
  return fc
    .tuple(fc.constantFrom(...templates), ...parts)
    .map(([template, ...texts]) => template.replace(/\$(\d)/g, (_, k: string) => texts[Number(k)]));
}

const SMOOTH = [
  ...[
    '($0 + $1)',
    '($0 - $1)',
    '($0 * $1)',
    '($0 / (2 + $1 ** 2))',
    '(-$0)',
    '((1 + $0 ** 2) ** Math.sin($1))',
  ],
  ...[
    'Math.sin($0)',
    'Math.exp(Math.cos($0))',
    'Math.log(1 + $0 ** 2)',
    'Math.hypot($0, $1, 1)',
    'Math.atan2($0, 3)',
  ],
  ...[
    'Math.abs($0)',
    'Math.max($0, $1)',
    'Math.min($0, 0.3)',
    '[$0, $1].reduce((u, v) => u * v + 1)',
    '((u) => u * u)($0)',
  ],
];
const BRANCHING = [
  '($0 < $1 ? $0 : 2 * $1)',
  '($0 >= 0.1 && $1)',
  '($0 || $1)',
  '($0 * Math.floor($1))',
  '[$0, $1].sort((u, v) => u - v)[0]',
];

function programs(templates: string[], rounds: number): fc.Arbitrary<string> {
  const deeper = (inner: fc.Arbitrary<string>): fc.Arbitrary<string> =>
    fc.oneof(leaf, {
      weight: 3,
      arbitrary: filled(
        templates.map((text) => `(${text})`),
        inner,
        inner,
      ),
    });
  const expression = deeper(deeper(leaf)).map((text) => `Math.tanh(${text}) / 2`);
  const statement = filled(
    [
      '$0 = $1;',
      '$0 += $1; $0 /= 2;',
      '$0 *= $1;',
      '$0 -= $1; $0 *= 0.3;',
      's += $0++ * $1; --$0;',
      '[$0, c] = [c / 2, $1];',
      's += $1;',
    ],
    variable,
    expression,
  );
  return fc.array(statement, { minLength: 1, maxLength: 5 }).map(
    (statements) => `let [a, b, c] = x, s = 0; const t = Float64Array.from(x), o = { v: a * b };
      for (let i = 0; i < ${rounds}; i++) { ${statements.join(' ')} }
      return s + a + b * c + t[0] - t[1] * t[2] + o.v;`,
  );
}

const coordinate = fc.integer({ min: -1000, max: 1000 }).map((k) => 1.5 * Math.sin(k + 0.5));
const point = fc.array(coordinate, { minLength: 3, maxLength: 3 });

it('gives generated programs their own value, and the gradient that differences measure', () => {
  const property = fc.property(programs([...SMOOTH, ...BRANCHING], 3), point, (body, x) => {
    const traced = new Traced(body);
    const { f, g } = traced.record(x);
    expect(f).toBe(traced.plain(x));
    // Differences are no oracle across a kink or a jump.
    const slopes = traced.slopes(x);
    fc.pre(mismatch(slopes, traced.slopes(x, 3e-5)) < 1e-8 && new Set(x).size === 3);
    expect(mismatch(g, slopes)).toBeLessThan(1e-7);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});

it.each([
  ['short tapes with branches', [...SMOOTH, ...BRANCHING], 3, 300],
  ['compiled loops', SMOOTH, 400, 60],
  ['compiled loops with guards', [...SMOOTH, '($0 < 50 ? $1 : 1)', ...BRANCHING], 400, 40],
])('replays %s as a fresh recording has them, or refuses', (_name, templates, rounds, numRuns) => {
  let replays = 0;
  const property = fc.property(programs(templates, rounds), point, point, (body, x, other) => {
    const [kept, fresh] = [new Traced(body), new Traced(body)];
    kept.record(x);
    for (const share of [1e-9, 1e-6, 1e-3, 0.1, 1]) {
      const moved = x.map((value, i) => value + share * (other[i] - value));
      const replayed = kept.replay(moved);
      if (!replayed) return;
      replays++;
      const { f, g } = fresh.record(moved);
      expect(mismatch([replayed.f], [f])).toBeLessThan(1e-11);
      expect(mismatch(replayed.g, g)).toBeLessThan(1e-9);
    }
  });
  fc.assert(property, { seed: 2, numRuns });
  expect(replays).toBeGreaterThan(3 * numRuns);
});

it('gives the same gradient with both arms of each conditional as with the one that f takes', () => {
  const templates = [
    '($0 < $1 ? a : 2 * b)',
    '($0 >= 0.1 ? (a <= c ? Math.sqrt(c - a) : -c) : b ** 2)',
    '($0 * $1)',
    '((u, v) => { if (u < v) return u * v; if (u > 1) { return 1; } else return -v; })($0, $1)',
    '((u, v) => { if (u <= v) { u *= v; v = u; } else if (v < 0) v -= u; return u + v; })($0, $1)',
  ];
  const property = fc.property(programs(templates, 100), point, point, (body, x, other) => {
    const [both, one] = [new Traced(body), new Traced(body)];
    const begin = both.tape.begin.bind(both.tape);
    both.tape.begin = (at) => begin(at, true);
    both.record(x);
    for (const share of [0, 0, 0, 0.5, 1]) {
      const moved = x.map((value, i) => value + share * (other[i] - value));
      const expected = one.record(moved);
      fc.pre(expected.g.every(Number.isFinite));
      const { f, g } = both.replay(moved) ?? both.record(moved);
      expect(f).toBe(expected.f);
      expect(mismatch(g, expected.g)).toBeLessThan(1e-9);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
});
