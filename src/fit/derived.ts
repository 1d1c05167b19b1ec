// The export `derived`: quantities that follow from the parameters, with errors by the delta method.
import { describe, describeThrown, isList, isRecord } from '../base/describe';
import type { Bounds } from '../solver/types';
import { variableSizes } from './box';
import { differenceJacobian } from './differences';
import type { DerivedValues, FitDescription } from './types';

/** Calls the user's function, which may throw. */
export type Derive = (x: Float64Array) => unknown;

/** A list or an object within is this many numbers at most. */
const MOST_QUANTITIES = 1000;

/** A released file may use the name for something else, so what cannot be read is only warned of. */
export function deriveQuantities(
  { derive, x0, bounds }: { derive?: Derive; x0: Float64Array; bounds?: Bounds },
  answer: FitDescription & { x: number[]; f: number },
): { derived?: DerivedValues; warnings: string[] } {
  if (!derive || !Number.isFinite(answer.f)) return { warnings: [] };
  const x = Float64Array.from(answer.x);
  let values: Map<string, number>;
  try {
    const given = derive(x);
    values = isRecord(given) ? numbersIn(given) : new Map<string, number>();
    if (given instanceof Promise) given.catch(() => undefined);
    if (values.size === 0)
      return {
        warnings: [
          `The export derived is ignored: it must return named numbers, such as { halfLife: Math.LN2 / k }, not ${describe(given)}.`,
        ],
      };
  } catch (thrown) {
    return { warnings: [`There are no derived quantities: derived threw ${describeThrown(thrown)}`] };
  }
  const entries = [...values].map(([name, value]) => {
    const valueAt = (point: Float64Array): number => {
      try {
        return numbersIn(derive(point)).get(name) ?? NaN;
      } catch {
        return NaN;
      }
    };
    return [
      name,
      { value, standardError: errorOf(valueAt, x, variableSizes(x, x0), bounds, answer) },
    ] as const;
  });
  return { derived: Object.fromEntries(entries), warnings: [] };
}

function numbersIn(
  given: unknown,
  name = '',
  found = new Map<string, number>(),
  depth = 0,
): Map<string, number> {
  if (typeof given === 'number') return found.size < MOST_QUANTITIES ? found.set(name, given) : found;
  if (depth > 5) return found;
  if (isList(given))
    Array.from(given).forEach((entry, i) => numbersIn(entry, `${name}[${i}]`, found, depth + 1));
  else if (isRecord(given))
    for (const [key, entry] of Object.entries(given))
      numbersIn(entry, name ? `${name}.${key}` : key, found, depth + 1);
  return found;
}

/** √(gᵀCg). A parameter that is fixed or on a bound adds nothing, and one that is not determined leaves no error. */
function errorOf(
  valueAt: (x: Float64Array) => number,
  x: Float64Array,
  sizes: Float64Array,
  bounds: Bounds | undefined,
  { covariance, standardErrors, fit }: FitDescription,
): number | null {
  if (!covariance || standardErrors?.every((error) => error === null)) return null;
  // A step must be short beside the parameter itself, or it may cross the pole of 1/k.
  const steps = sizes.map((size, j) =>
    Math.min(size, Math.max(Math.abs(x[j]), standardErrors?.[j] ?? 0) || size),
  );
  let slopes: number[] = [];
  const { jacobian } = differenceJacobian((point) => Float64Array.of(valueAt(point)), x, steps, bounds);
  jacobian(x, (columns) => (slopes = columns.map(([slope]) => slope)));
  if (fit?.undetermined?.some((j) => slopes[j] !== 0)) return null;
  let variance = 0;
  covariance.forEach((row, i) =>
    row.forEach((entry, j) => (variance += entry ? slopes[i] * entry * slopes[j] : 0)),
  );
  return Number.isFinite(variance) ? Math.sqrt(Math.max(0, variance)) : null;
}
