// The export `constraints`, as a part of each problem that the objective makes.
import { describe, describeThrown } from '../../base/describe';
import { EvaluationError, InputError, type SourceLocation } from '../../base/errors';
import type { DefaultedOptions } from '../../base/resolve-options';
import type { Constraints, Sides } from '../../solver/constraints';
import { causeOfNaN } from '../cause-of-nan';
import type { Context, Source } from '../context';
import { clamped } from '../layout';
import { signatureOf, type Signature, type Trial, type UserFunction } from '../signature';
import { tapedJacobian } from './taped-jacobian';
import { hasTriple, lineOf, Misfit, nameOf, outlineOf, sidesOf, triplesOf } from './triples';
import type { Outline, Path } from './triples';

/** Makes the constraints of one solve. A quiet one drops all console output. */
export type ConstraintsFor = (options: DefaultedOptions, isQuiet?: boolean) => Constraints;

const EXAMPLE = "export const constraints = ({ r, h }) => ({ slim: [h, '<=', 3 * r] });";

/** Undefined if there is no such export, or it is something of the file's own. */
export function defineConstraints(context: Context): ConstraintsFor | undefined {
  const { source, layout, log } = context;
  const callee = source.members.constraints as UserFunction | null | undefined;
  if (callee === undefined || callee === null || source.exportName === 'constraints') return undefined;
  const start = clamped(context.x0, layout.bounds);
  const { calls } = log;
  const found = readAtStart(callee, start, context);
  // Only calls of f are counted.
  log.calls = calls;
  if (!found) return undefined;

  const { outline, passing } = found;
  const triples = triplesOf(outline);
  const read = (list: unknown): Float64Array => sidesOf(list, outline, triples.length);
  const names = triples.map(({ path }) => nameOf(path));
  const relations = triples.map(({ relation }) => relation);
  return (options, isQuiet = false) => {
    const session = context.session(options.seed);
    const tracer = options.gradient === 'differences' ? undefined : session.tracer;
    return {
      names,
      relations,
      areTheGoal: takesNothing(source.members[source.exportName]),
      locate: (index) => placeOf(triples[index].path, context),
      sides(x, exploring = false) {
        session.prepare(isQuiet || exploring);
        try {
          return apart(read(callee(...passing(x))));
        } catch (thrown) {
          if (exploring && !(thrown instanceof Misfit))
            return apart(new Float64Array(2 * names.length).fill(NaN));
          if (!isQuiet) log.faultPoint = Array.from(x);
          const { message, location } = faultOf(thrown, context);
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
  context: Context,
): { outline: Outline; passing: Signature['passing'] } | undefined {
  const isOwn = isUsedByFile(context.source);
  const refuse = (thrown: unknown): never => {
    const { message, location } = faultOf(thrown, context);
    throw new InputError(message, { location });
  };
  const refuseForm = (what: string): never => {
    throw new InputError(
      `constraints must be a function that returns triples [left, relation, right], but it ${what}. Write, for example: ${EXAMPLE}`,
      { location: context.locate('constraints') },
    );
  };
  if (typeof callee !== 'function') return isOwn ? undefined : refuseForm(`is ${describe(callee)}`);

  const numbers: Trial = (call) => context.trial(() => numbersOf(call()));
  const { passing, kind } = signatureOf(callee, context.layout.shape, start, numbers);
  const { list, thrown } = context.trial(() => {
    try {
      return { list: callee(...passing(start)) };
    } catch (error) {
      return { thrown: error ?? String(error) };
    }
  }) as { list?: unknown; thrown?: unknown };
  if (list instanceof Promise) list.catch(() => undefined);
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
    const cause = causeOfNaN(value, start, callee.length, context.layout);
    if (cause) refuse(new Misfit(triplesOf(outline)[undefinedAt].path, `is NaN at the start: ${cause}.`));
  }
  return { outline, passing };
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
function isUsedByFile({ usedExports = [], members, text = '' }: Source): boolean {
  const functions = Object.entries(members).filter(
    ([name, member]) => name !== 'constraints' && typeof member === 'function',
  );
  const code = (written: unknown): string => String(written).replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  if (/^export\s+(const|let|var|function)\s+constraints\b/m.test(text))
    return usedExports.includes('constraints');
  return (
    usedExports.includes('constraints') ||
    functions.some(([, member]) => /\bconstraints\b/.test(code(member))) ||
    /(?<!function\s+|^\s*)\bconstraints[(.[]/m.test(code(text))
  );
}

function faultOf(thrown: unknown, context: Context): { message: string; location?: SourceLocation } {
  if (!(thrown instanceof Misfit))
    return {
      message: `constraints threw ${describeThrown(thrown)}`,
      location: context.locate('constraints', thrown),
    };
  const subject = thrown.path.length > 0 ? `The constraint ${nameOf(thrown.path)}` : 'constraints';
  return { message: `${subject} ${thrown.message}`, location: placeOf(thrown.path, context) };
}

function placeOf(path: Path, { source, locate }: Context): SourceLocation | undefined {
  const declared = locate('constraints');
  return declared && { file: declared.file, line: lineOf(source.text ?? '', declared.line, path) };
}
