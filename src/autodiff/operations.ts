// Every operation that a tape can hold. The formulas are JavaScript, from which the sweeps are generated:
// `a` and `b` are the operands and `v` is the result.

export interface Operation {
  value: string;
  /** ∂v/∂a and ∂v/∂b, where the operand has a derivative. */
  da?: string;
  db?: string;
}

const ARITHMETIC = {
  /** A constant or a variable: its value is given, not computed. */
  given: { value: 'v' },
  add: { value: 'a + b', da: '1', db: '1' },
  subtract: { value: 'a - b', da: '1', db: '-1' },
  multiply: { value: 'a * b', da: 'b', db: 'a' },
  divide: { value: 'a / b', da: '1 / b', db: '-v / b' },
  negate: { value: '-a', da: '-1' },
  square: { value: 'a * a', da: '2 * a' },
  remainder: { value: 'a % b', da: '1', db: '-Math.round((a - v) / b)' },
  fixedPower: { value: 'a ** b', da: 'b === 0 ? 0 : b * a ** (b - 1)' },
  power: { value: 'a ** b', da: 'b === 0 ? 0 : b * a ** (b - 1)', db: 'v === 0 ? 0 : v * Math.log(a)' },
} satisfies Record<string, Operation>;

/** The derivatives of Math's functions of one variable. At its kink, abs has the slope 0. */
export const SLOPES = {
  abs: 'Math.sign(a)',
  acos: '-1 / Math.sqrt((1 - a) * (1 + a))',
  acosh: '1 / (Math.sqrt(a - 1) * Math.sqrt(a + 1))',
  asin: '1 / Math.sqrt((1 - a) * (1 + a))',
  asinh: '1 / Math.hypot(a, 1)',
  atan: '1 / (1 + a * a)',
  atanh: '1 / ((1 - a) * (1 + a))',
  cbrt: '1 / (3 * v * v)',
  cos: '-Math.sin(a)',
  cosh: 'Math.sinh(a)',
  exp: 'v',
  expm1: 'Math.exp(a)',
  // Rounding to single precision is an error in f, not a feature of it.
  fround: '1',
  log: '1 / a',
  log10: 'Math.LOG10E / a',
  log1p: '1 / (1 + a)',
  log2: 'Math.LOG2E / a',
  sin: 'Math.cos(a)',
  sinh: 'Math.cosh(a)',
  sqrt: '0.5 / v',
  tan: '1 + v * v',
  tanh: 'v * v < 0.9 ? 1 - v * v : Math.cosh(a) ** -2',
};

/** At a tie, max and min share the slope equally. */
const BINARY_FUNCTIONS = {
  atan2: {
    value: 'Math.atan2(a, b)',
    da: 'a || b ? 1 / (b + a * (a / b)) : 0',
    db: 'a || b ? -1 / (a + b * (b / a)) : 0',
  },
  hypot: { value: 'Math.hypot(a, b)', da: 'v === 0 ? 0 : a / v', db: 'v === 0 ? 0 : b / v' },
  max: { value: 'Math.max(a, b)', da: 'a > b ? 1 : a === b ? 0.5 : 0', db: 'b > a ? 1 : a === b ? 0.5 : 0' },
  min: { value: 'Math.min(a, b)', da: 'a < b ? 1 : a === b ? 0.5 : 0', db: 'b < a ? 1 : a === b ? 0.5 : 0' },
} satisfies Record<string, Operation>;

/** `a < b ? u : w` with both arms on the tape is ifTrue(u, isLess(a, b)) + ifFalse(w, isLess(a, b)). */
const SELECTION = {
  isLess: { value: 'a < b ? 1 : 0' },
  isAtMost: { value: 'a <= b ? 1 : 0' },
  // Adding -0 changes nothing.
  ifTrue: { value: 'b ? a : -0', da: 'b' },
  ifFalse: { value: 'b ? -0 : a', da: '1 - b' },
} satisfies Record<string, Operation>;

export const ROUNDINGS = ['ceil', 'floor', 'round', 'sign', 'trunc'] as const;

/**
 * A guard's result went back to f as an ordinary value, and may have steered it. A tape stands for f only
 * at points where every guard has the result that was recorded.
 */
const GUARDS = {
  less: { value: 'a < b ? 1 : 0' },
  atMost: { value: 'a <= b ? 1 : 0' },
  equal: { value: 'a === b ? 1 : 0' },
  finite: { value: 'Number.isFinite(a) ? 1 : 0' },
  truthy: { value: 'a ? 1 : 0' },
  same: { value: 'a' },
  ...tabulate(ROUNDINGS, (name) => ({ value: `Math.${name}(a)` })),
} satisfies Record<string, Operation>;

const BY_NAME = {
  ...ARITHMETIC,
  ...tabulate(keysOf(SLOPES), (name) => ({ value: `Math.${name}(a)`, da: SLOPES[name] })),
  ...BINARY_FUNCTIONS,
  ...SELECTION,
  ...GUARDS,
};

/** Indexed by code. */
export const OPERATIONS: Operation[] = Object.values(BY_NAME);
export const CODE = tabulate(keysOf(BY_NAME), (_name, index) => index);

export function isGuard(code: number): boolean {
  return code >= CODE.less;
}

/** Whether the reverse sweep has anything to pass on from such a node. */
export function hasAdjoint(code: number): boolean {
  return code !== CODE.given && !isGuard(code);
}

export function keysOf<Key extends string>(table: Record<Key, unknown>): Key[] {
  return Object.keys(table) as Key[];
}

export function tabulate<Key extends string, Value>(
  keys: readonly Key[],
  valueOf: (key: Key, index: number) => Value,
): Record<Key, Value> {
  return Object.fromEntries(keys.map((key, index) => [key, valueOf(key, index)])) as Record<Key, Value>;
}
