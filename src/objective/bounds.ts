// The exports lower, upper, bounds and fixed, read into one box.
import { InputError, type SourceLocation } from '../base/errors';
import { counted } from '../base/format';
import type { Bounds } from '../solver/types';
import { describe, isList, isRecord } from '../base/describe';
import { NameIndex, type Layout } from './layout';
import type { Members } from '../loader/module/instantiate';
import { memberOf, membersOf, type Part } from './shape';
import { memberName, variableName } from './variable-names';

type Side = 'lower' | 'upper';

const EXAMPLES = {
  lower: 'one number for all variables, or numbers in the shape of x0',
  upper: 'one number for all variables, or numbers in the shape of x0',
  bounds: 'a [lower, upper] pair for each variable, in the shape of x0',
  fixed: 'a list of the names or indices of variables',
};
type BoxExport = keyof typeof EXAMPLES;

/** An export that is of another kind altogether: a file may use these names for things of its own. */
class NotMeant extends Error {}

/** Refuses what is meant as bounds but is wrong, and warns of what cannot be meant so. */
export function readBounds(
  members: Members,
  layout: Layout,
  x0: Float64Array,
  locate: (name: string) => SourceLocation | undefined,
  usedExports: string[] = [],
): { bounds?: Bounds; warnings: string[] } {
  let box: Bounds | undefined;
  const warnings: string[] = [];
  for (const name of Object.keys(EXAMPLES) as BoxExport[]) {
    const value = members[name];
    if (value === undefined || value === null) continue;
    const reader = new BoxReader(name, layout, box, usedExports.includes(name), locate(name));
    try {
      if (name === 'fixed') reader.fix(value, x0);
      else reader.read(layout.shape.whole, value, name);
      box = reader.box;
    } catch (error) {
      if (!(error instanceof NotMeant)) throw error;
      warnings.push(
        `The export ${name} is ignored: ${error.message}. To take effect it must be ${EXAMPLES[name]}.`,
      );
    }
  }
  const bites = box && (box.lower.some(Number.isFinite) || box.upper.some(Number.isFinite));
  return { bounds: bites ? box : undefined, warnings };
}

/** Narrows a copy of the box by one export. */
class BoxReader {
  readonly box: Bounds;
  private readonly index: NameIndex;

  constructor(
    private readonly exportName: BoxExport,
    private readonly layout: Layout,
    before: Bounds | undefined,
    /** By the file's own code. */
    private readonly isUsed: boolean,
    private readonly location?: SourceLocation,
  ) {
    const side = (none: number): Float64Array => new Float64Array(layout.shape.size).fill(none);
    this.box = {
      lower: before?.lower.slice() ?? side(-Infinity),
      upper: before?.upper.slice() ?? side(Infinity),
    };
    this.index = new NameIndex(layout);
  }

  /** `value` is for the variables of `part`, and stands at `place` in the export. */
  read(part: Part, value: unknown, place: string): void {
    if (value === undefined || value === null) return;
    if (this.exportName !== 'bounds' && typeof value === 'number')
      return this.narrow(part, this.exportName as Side, value, place);
    if (this.exportName === 'bounds' && isPair(value)) {
      this.narrow(part, 'lower', value[0], `${place}[0]`);
      return this.narrow(part, 'upper', value[1], `${place}[1]`);
    }
    if (isList(value)) return this.readList(part, value, place);
    if (!isRecord(value)) throw this.wrongKind(place, value);
    for (const [key, entry] of Object.entries(value)) {
      const isWhole = part === this.layout.shape.whole;
      const member = memberOf(part, key) ?? (isWhole ? this.index.find(key) : undefined);
      if (member) this.read(member, entry, memberName(place, key));
      else throw this.unknownName(place, isWhole ? key : memberName(part.name, key));
    }
  }

  fix(value: unknown, x0: Float64Array): void {
    const { shape, names } = this.layout;
    if (!isList(value) && !(typeof value === 'string' && this.index.find(value)))
      throw this.wrongKind('fixed', value);
    const entries = isList(value) ? Array.from(value) : [value];
    const isMask = entries.length === shape.size && entries.every((entry) => typeof entry === 'boolean');
    const keys = isMask ? entries.flatMap((isFixed, i) => (isFixed ? [i] : [])) : entries;
    const odd = keys.findIndex((key) => typeof key !== 'string' && !Number.isInteger(key));
    if (odd >= 0) throw this.wrongKind(`fixed[${odd}]`, keys[odd]);
    for (const key of keys as (string | number)[]) {
      const part = typeof key === 'string' ? this.index.find(key) : { offset: key, size: 1 };
      if (!part) throw this.unknownName('fixed', String(key));
      if (part.offset < 0 || part.offset >= shape.size)
        throw this.wrongSize(`fixed has the index ${key}, but the variables run from 0 to ${shape.size - 1}`);
      for (let i = part.offset; i < part.offset + part.size; i++) {
        const { lower, upper } = this.box;
        if (x0[i] < lower[i] || x0[i] > upper[i]) {
          const range = `[${lower[i]}, ${upper[i]}]`;
          throw this.refusal(`${variableName(names, i)} is fixed at ${x0[i]}, outside its bounds ${range}.`);
        }
        lower[i] = upper[i] = x0[i];
      }
    }
  }

  /** One entry for each member of the part, or else for each of its variables. */
  private readList(part: Part, list: ArrayLike<unknown>, place: string): void {
    const isPairs = this.exportName === 'bounds';
    const entries = Array.from(list);
    const isLeaf = (entry: unknown): boolean => (isPairs ? isPair(entry ?? [0, 0]) : isBound(entry));
    const members = part.members && membersOf(part);
    if (members?.length === entries.length && !(part.size === entries.length && entries.every(isLeaf)))
      return entries.forEach((entry, i) => this.read(members[i], entry, `${place}[${i}]`));
    const odd = entries.findIndex((entry) => !isLeaf(entry));
    const count = counted(entries.length, 'entry', 'entries');
    if (odd >= 0 && isPairs && isList(entries[odd]) && Array.from(entries[odd]).every(isBound)) {
      const length = counted(entries[odd].length, 'number');
      throw this.wrongSize(
        `${place}[${odd}] has ${length}, but a variable's bounds are a [lower, upper] pair`,
      );
    }
    // A list that holds some bounds is meant as bounds, whatever else is in it.
    if (odd >= 0)
      throw this.wrongKind(
        `${place}[${odd}]`,
        entries[odd],
        entries.some((entry) => entry !== null && isLeaf(entry)),
      );
    if (entries.length !== part.size)
      throw this.wrongSize(
        `${place} has ${count}, but ${part.name || 'x0'} has ${counted(part.size, 'number')}`,
      );
    entries.forEach((entry, i) =>
      this.read(
        { kind: 'number', name: part.name, offset: part.offset + i, size: 1 },
        entry,
        `${place}[${i}]`,
      ),
    );
  }

  private narrow({ offset, size }: Part, side: Side, bound: number | null | undefined, place: string): void {
    if (Number.isNaN(bound)) throw this.refusal(`${place} is NaN. For no bound, write null or Infinity.`);
    if (typeof bound !== 'number' || !Number.isFinite(bound)) return;
    const { lower, upper } = this.box;
    for (let i = offset; i < offset + size; i++) {
      if (side === 'lower') lower[i] = Math.max(lower[i], bound);
      else upper[i] = Math.min(upper[i], bound);
      if (lower[i] <= upper[i]) continue;
      const name = variableName(this.layout.names, i);
      throw this.refusal(
        `The bounds of ${name} cross: the lower is ${lower[i]}, and the upper is ${upper[i]}.`,
      );
    }
  }

  private wrongKind(place: string, value: unknown, isMeant = false): Error {
    const { exportName, layout } = this;
    const fault = `${place === exportName ? 'it' : place} is ${describe(value)}`;
    // Once its names have matched those of the variables, an export is surely meant for them.
    if (!isMeant && (place === exportName || !layout.names)) return new NotMeant(fault);
    return this.refusal(`${fault}, but ${exportName} must be ${EXAMPLES[exportName]}.`);
  }

  /** A list that does not fit the variables is a slip, unless the file has a use of its own for it. */
  private wrongSize(fault: string): Error {
    return this.isUsed && this.layout.shape.isFlat ? new NotMeant(fault) : this.refusal(`${fault}.`);
  }

  private unknownName(place: string, name: string): Error {
    if (!this.layout.names) return new NotMeant(`it names "${name}", but the variables have no names`);
    return this.refusal(`${place} names "${name}", ${this.index.unknown()}`);
  }

  private refusal(message: string): InputError {
    return new InputError(message, { location: this.location });
  }
}

function isBound(value: unknown): value is number | null | undefined {
  return typeof value === 'number' || value === null || value === undefined;
}

function isPair(value: unknown): value is (number | null | undefined)[] {
  return isList(value) && value.length === 2 && isBound(value[0]) && isBound(value[1]);
}
