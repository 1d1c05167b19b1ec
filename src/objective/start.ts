import { InputError, type SourceLocation } from '../base/errors';
import { counted } from '../base/format';
import { listed } from '../base/describe';
import { NameIndex, type Layout } from './layout';
import type { TypedStart } from './parse-start';
import { Shape } from './shape';

/** The largest index in a name such as `w[2]`, from which an array is made. */
const MOST_NAMED_ENTRIES = 100_000;

/** The shape and values of the start. A list of numbers in `typed` takes the place of the objective's own. */
export function readStart(
  own: unknown,
  { x0, named }: TypedStart,
  location?: SourceLocation,
): { shape: Shape; x0: Float64Array } {
  if (!x0) return Shape.of(own ?? (named && variablesFrom(named)), location);
  const typed = Shape.of(x0);
  const shape = shapeIfAny(own);
  if (shape?.size === x0.length) return { shape, x0: typed.x0 };
  const names = shape?.names();
  if (!names) return typed;
  const sizes = `${counted(x0.length, 'number')}, but there are ${counted(names.length, 'variable')}`;
  throw new InputError(`The start has ${sizes}: ${listed(names)}.`, { location });
}

/** Sets the variables that `named` names. */
export function assignNamed(x: Float64Array, named: Record<string, number>, layout: Layout): void {
  const index = new NameIndex(layout);
  for (const [name, value] of Object.entries(named)) {
    const part = index.find(name);
    if (!part) throw new InputError(`The start names "${name}", ${index.unknown()}`);
    x.fill(value, part.offset, part.offset + part.size);
  }
}

/** An x0 that is overridden need not be valid. */
function shapeIfAny(own: unknown): Shape | undefined {
  try {
    return Shape.of(own).shape;
  } catch {
    return undefined;
  }
}

/** Makes { at: { x: 1 }, w: [2] } of { 'at.x': 1, 'w[0]': 2 }. */
function variablesFrom(named: Record<string, number>): unknown {
  type Holder = Record<string | number, unknown>;
  const whole = Object.create(null) as Holder;
  for (const [name, value] of Object.entries(named)) {
    const keys = Array.from(name.matchAll(/\[(\d+)\]|[^.[]+/g), ([key, index]) =>
      index ? Number(index) : key,
    );
    let holder = whole;
    keys.forEach((key, depth) => {
      const fits = typeof holder === 'object' && Array.isArray(holder) === (typeof key === 'number');
      if (!fits || (typeof key === 'number' && key > MOST_NAMED_ENTRIES))
        throw new InputError(`The start names "${name}", which does not fit its other names.`);
      const next = keys[depth + 1] as string | number | undefined;
      if (next === undefined) holder[key] = value;
      else holder = (holder[key] ??= typeof next === 'number' ? [] : Object.create(null)) as Holder;
    });
  }
  return whole;
}
