// What the export `constraints` returns: triples [left, relation, right], in objects and arrays nested to any depth.
import { describe, isList, isRecord } from '../../base/describe';
import { counted } from '../../base/format';
import { NO_LIMIT, type Relation } from '../../solver/constraints';

/** The keys that lead to a part of the list. */
export type Path = (string | number)[];

/** The list as it was at the start, which every later one must match. */
export type Outline =
  { kind: 'triple'; relation: Relation } | { kind: 'array' | 'object'; keys: Path; members: Outline[] };

export interface Triple {
  path: Path;
  relation: Relation;
}

/** A part of the list that cannot be read. The message follows its name. */
export class Misfit extends Error {
  constructor(
    readonly path: Path,
    message: string,
  ) {
    super(message);
  }
}

const RELATIONS = new Map<unknown, Relation>([
  ['=', '='],
  ['==', '='],
  ['<=', '<='],
  ['<', '<='],
  ['>=', '>='],
  ['>', '>='],
]);
const FORM = "[left, '<=', right], with '=', '<=' or '>='";
const MOST_DEPTH = 100;

/** `volume`, `stress.bar[2]`, and `constraints[0]` in a bare array. */
export function nameOf(path: Path): string {
  const keys = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  return keys.startsWith('.') ? keys.slice(1) : `constraints${keys}`;
}

/** Whether anything in it looks like a triple, well formed or not. `isStrict` asks for a number beside the text. */
export function hasTriple(value: unknown, isStrict: boolean, depth = 0): boolean {
  if (depth > MOST_DEPTH || !(Array.isArray(value) || isRecord(value))) return false;
  if (Array.isArray(value) && isTripleLike(value))
    return !isStrict || (typeof value[0] === 'number' && /^[<>=!≤≥]+$/.test(String(value[1])));
  return Object.values(value).some((member) => hasTriple(member, isStrict, depth + 1));
}

function isTripleLike(list: unknown[]): boolean {
  return list.some((entry) => typeof entry === 'string');
}

/** Throws a Misfit for the first part that is neither a triple nor a group of them. */
export function outlineOf(value: unknown, path: Path = []): Outline {
  if (path.length > MOST_DEPTH) throw new Misfit(path.slice(0, 1), 'contains itself.');
  const isArray = Array.isArray(value);
  if (isArray && (isTripleLike(value) || typeof value[0] === 'number'))
    return { kind: 'triple', relation: relationOf(value, path) };
  if (!isArray && !isRecord(value)) throw new Misfit(path, `must be ${FORM}, not ${describe(value)}.`);
  const keys: Path = isArray ? [...value.keys()] : Object.keys(value);
  const members = keys.map((key) => outlineOf(Reflect.get(value, key), [...path, key]));
  return { kind: isArray ? 'array' : 'object', keys, members };
}

function relationOf(triple: unknown[], path: Path): Relation {
  const [left, written, right] = triple;
  if (triple.length !== 3) {
    const hint = triple.length === 5 ? ' Write a range as two constraints.' : '';
    throw new Misfit(path, `must be ${FORM}, but has ${counted(triple.length, 'entry', 'entries')}.${hint}`);
  }
  if (typeof written !== 'string')
    throw new Misfit(path, `must be ${FORM}, but has ${describe(written)} in the middle.`);
  const relation = RELATIONS.get(written);
  if (!relation)
    throw new Misfit(path, `has the unknown relation ${JSON.stringify(written)}. Use '=', '<=' or '>='.`);
  for (const [side, given] of Object.entries({ left, right })) {
    if (typeof given === 'number') continue;
    const hint = isList(given) ? " For one on each entry, write list.map((v) => [v, '<=', limit])." : '';
    throw new Misfit(path, `needs a number on its ${side} side, not ${describe(given)}.${hint}`);
  }
  return relation;
}

/** Depth first. */
export function triplesOf(outline: Outline, path: Path = []): Triple[] {
  if (outline.kind === 'triple') return [{ path, relation: outline.relation }];
  return outline.members.flatMap((member, k) => triplesOf(member, [...path, outline.keys[k]]));
}

/** Each triple's left and right side in turn. Throws a Misfit where `value` differs from the outline. */
export function sidesOf(value: unknown, outline: Outline, count: number): Float64Array {
  const sides = new Float64Array(2 * count);
  let at = 0;
  const path: Path = [];
  const changed = (now: string, before: string): Misfit =>
    new Misfit(path, `${now}, but ${before} at the start. The list must be the same at every point.`);

  function read(part: unknown, expected: Outline): void {
    if (expected.kind === 'triple') {
      if (!Array.isArray(part)) throw changed(`is ${describe(part)}`, 'was a triple');
      const isPlain = part.length === 3 && typeof part[0] === 'number' && typeof part[2] === 'number';
      const relation = (isPlain && RELATIONS.get(part[1])) || relationOf(part, path);
      if (relation !== expected.relation) throw changed(`has '${relation}'`, `had '${expected.relation}'`);
      sides[at++] = part[0] as number;
      const open = relation === '<=' ? 1 : relation === '>=' ? -1 : NaN;
      sides[at++] = part[2] === open * Infinity ? open * NO_LIMIT : (part[2] as number);
      return;
    }
    const { kind, keys, members } = expected;
    if (kind === 'array' ? !Array.isArray(part) : !isRecord(part))
      throw changed(`is ${describe(part)}`, `was an ${kind}`);
    const length = Array.isArray(part) ? part.length : Object.keys(part as object).length;
    if (length !== keys.length)
      throw changed(`has ${counted(length, 'entry', 'entries')}`, `had ${keys.length}`);
    for (let k = 0; k < length; k++) {
      path.push(keys[k]);
      read((part as Record<string | number, unknown>)[keys[k]], members[k]);
      path.pop();
    }
  }

  read(value, outline);
  return sides;
}

/** The line of `text` on which a part is written, as far as its keys show. Lines count from 1, and the search starts at `line`. */
export function lineOf(text: string, line: number, path: Path): number {
  const lines = text.split(/\r\n?|\n/);
  const find = (pattern: RegExp): number => lines.findIndex((each, i) => i >= line - 1 && pattern.test(each));
  for (const key of path) {
    if (typeof key === 'string') {
      const word = key.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
      const found = find(new RegExp(`(^|[{,])\\s*(['"]?)${word}\\2\\s*:|\\.${word}\\s*=[^=]`));
      if (found >= 0) line = found + 1;
      continue;
    }
    // An array that is written out, with an entry on each line.
    const opening = find(/\[\s*$/);
    const entries = lines.slice(opening + 1, opening + 2 + key);
    const isOwn = opening === line - 1 || (opening >= 0 && path.length === 1);
    if (isOwn && entries.every((each) => /^\s*\[.*\],?\s*(\/\/.*)?$/.test(each))) line = opening + 2 + key;
  }
  return line;
}
