// The export `constraints`, as a part of each problem that the objective makes.
import { describe, describeThrown } from '../../base/describe';
import { EvaluationError, InputError, type SourceLocation } from '../../base/errors';
import type { DefaultedOptions } from '../../base/resolve-options';
import type { Constraints, Sides } from '../../solver/constraints';
import { causeOfNaN } from '../cause-of-nan';
import { parameterNames, signatureOf, type Signature, type Trial, type UserFunction } from '../signature';
import type { UserCode } from '../user-code';
import { tapedJacobian } from './taped-jacobian';
import { hasTriple, lineOf, Misfit, nameOf, outlineOf, sidesOf, triplesOf } from './triples';
import type { Outline, Path } from './triples';

/** Makes the constraints of one solve. A quiet one drops all console output. */
export type ConstraintsFor = (options: DefaultedOptions, isQuiet?: boolean) => Constraints;

const EXAMPLE = "export const constraints = ({ r, h }) => ({ slim: [h, '<=', 3 * r] });";

/** Undefined if there is no such export, or it is something of the file's own. */
export function defineConstraints(code: UserCode): ConstraintsFor | undefined {
  const { log, start } = code;
  const callee = code.members.constraints as UserFunction | null | undefined;
  if (callee === undefined || callee === null || code.exportName === 'constraints') return undefined;
  const { calls } = log;
  const found = readAtStart(callee, start, code);
  // Only calls of f are counted.
  log.calls = calls;
  if (!found) return undefined;

  const { outline, passing } = found;
  const triples = triplesOf(outline);
  const read = (list: unknown): Float64Array => sidesOf(list, outline, triples.length);
  const names = triples.map(({ path }) => nameOf(path));
  const relations = triples.map(({ relation }) => relation);
  return (options, isQuiet = false) => {
    const series = code.calls(options.seed);
    const tracer = options.gradient === 'differences' ? undefined : series.tracer;
    return {
      names,
      relations,
      areTheGoal: takesNothing(code.members[code.exportName]),
      locate: (index) => placeOf(triples[index].path, code),
      sides(x, exploring = false) {
        series.prepare(isQuiet || exploring);
        try {
          return apart(read(callee(...passing(x))));
        } catch (thrown) {
          if (exploring && !(thrown instanceof Misfit))
            return apart(new Float64Array(2 * names.length).fill(NaN));
          if (!isQuiet) log.faultPoint = Array.from(x);
          const { message, location } = faultOf(thrown, code);
          throw new EvaluationError(message, { location });
        }
      },
      jacobian:
        tracer &&
        tapedJacobian(tracer, (handles) =>
          read((tracer.members().constraints as UserFunction)(...passing(handles))),
        ),
    };
  };
}

/** Whether it is written as `() => 0` is. */
function takesNothing(callee: unknown): boolean {
  return /^[^(=]*\(\s*\)\s*(=>|\{\s*return)\s*-?[\d.]+[\s;}]*$/.test(String(callee));
}

function apart(inTurn: Float64Array): Sides {
  const [left, right] = [new Float64Array(inTurn.length / 2), new Float64Array(inTurn.length / 2)];
  for (let i = 0; i < left.length; i++) {
    left[i] = inTurn[2 * i];
    right[i] = inTurn[2 * i + 1];
  }
  return { left, right };
}

/** How the function takes the variables, and what it returns. Refuses what is neither constraints nor the file's own. */
function readAtStart(
  callee: UserFunction,
  start: Float64Array,
  code: UserCode,
): { outline: Outline; passing: Signature['passing'] } | undefined {
  const isOwn = isUsedByFile(code);
  const refuse = (thrown: unknown): never => {
    const { message, location } = faultOf(thrown, code);
    throw new InputError(message, { location });
  };
  const refuseForm = (what: string): never => {
    throw new InputError(
      `constraints must be a function that returns triples [left, relation, right], but it ${what}. Write, for example: ${EXAMPLE}`,
      { location: code.locate('constraints') },
    );
  };
  if (typeof callee !== 'function') return isOwn ? undefined : refuseForm(`is ${describe(callee)}`);

  const numbers: Trial = (call) => code.trial(() => numbersOf(call()));
  const own = signatureOf(callee, code.shape, start, numbers);
  const leading = ofLeading(callee, code);
  const isSensible = (): boolean =>
    (numbers(() => callee(...own.passing(start))) as number[] | undefined)?.includes(NaN) === false;
  const { passing, kind } = leading && !isSensible() ? leading : own;
  const { value: list, thrown } = code.attempt(() => callee(...passing(start)));
  if (isOwn && !hasTriple(list, true)) return undefined;
  if (thrown !== undefined) refuse(thrown);
  let outline: Outline;
  try {
    outline = outlineOf(list);
  } catch (error) {
    return hasTriple(list, false) ? refuse(error) : refuseForm(`returned ${withoutTriples(list)}`);
  }

  const undefinedAt = Math.floor(numbersOf(list).findIndex(Number.isNaN) / 2);
  if (undefinedAt >= 0 && kind === 'whole') {
    const value = (variables: unknown): number => {
      const sides = numbers(() => callee(variables)) as number[] | undefined;
      return sides ? sides[2 * undefinedAt] - sides[2 * undefinedAt + 1] : NaN;
    };
    const cause = causeOfNaN(value, start, callee.length, code);
    if (cause) refuse(new Misfit(triplesOf(outline)[undefinedAt].path, `is NaN at the start: ${cause}.`));
  }
  return { outline, passing };
}

/** Where f takes the variables one by one, the constraints may name only some of them, as `(r) => …` beside `(r, h) => …`. */
function ofLeading(callee: UserFunction, code: UserCode): Signature | undefined {
  const [own, ofF] = [callee, code.members[code.exportName] as UserFunction].map(parameterNames);
  const { shape } = code;
  const { members, size } = shape.whole;
  const count = members?.size ?? size;
  if (!own || !ofF || own.length >= count || ofF.length < count) return undefined;
  const variables = ofF.slice(-count);
  const keys =
    members && variables.every((name) => members.has(name))
      ? own
      : own.map((name) => variables.indexOf(name));
  if (!own.every((name) => variables.includes(name))) return undefined;
  const passing: Signature['passing'] = (x) => {
    const held = shape.arrange(x) as Record<string, unknown>;
    return keys.map((key) => (typeof key === 'string' ? held[key] : Object.values(held)[key]));
  };
  return { passing, kind: members ? 'members' : 'numbers' };
}

/** The sides of a well-formed list. */
function numbersOf(list: unknown): number[] {
  if (list instanceof Promise) list.catch(() => undefined);
  const outline = outlineOf(list);
  return Array.from(sidesOf(list, outline, triplesOf(outline).length));
}

function withoutTriples(list: unknown): string {
  const isGroup = typeof list === 'object' && list !== null && !(list instanceof Promise);
  return isGroup ? `${describe(list)} with no relation in it` : describe(list);
}

/** The compiler knows of named exports. A member of an object, as the library gets, shows in its users' text. */
function isUsedByFile({ members, file }: UserCode): boolean {
  const { usedExports = [], text = '' } = file ?? {};
  const functions = Object.entries(members).filter(
    ([name, member]) => name !== 'constraints' && typeof member === 'function',
  );
  const bare = (written: unknown): string => String(written).replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  if (/^export\s+(const|let|var|function)\s+constraints\b/m.test(text))
    return usedExports.includes('constraints');
  return (
    usedExports.includes('constraints') ||
    functions.some(([, member]) => /\bconstraints\b/.test(bare(member))) ||
    /(?<!function\s+|^\s*)\bconstraints[(.[]/m.test(bare(text))
  );
}

function faultOf(thrown: unknown, code: UserCode): { message: string; location?: SourceLocation } {
  if (!(thrown instanceof Misfit))
    return {
      message: `constraints threw ${describeThrown(thrown)}`,
      location: code.locate('constraints', thrown),
    };
  const subject = thrown.path.length > 0 ? `The constraint ${nameOf(thrown.path)}` : 'constraints';
  return { message: `${subject} ${thrown.message}`, location: placeOf(thrown.path, code) };
}

function placeOf(path: Path, { file, locate }: UserCode): SourceLocation | undefined {
  const declared = locate('constraints');
  return declared && { file: declared.file, line: lineOf(file?.text ?? '', declared.line, path) };
}
