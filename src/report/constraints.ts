// The constraints of an answer: both sides of each, whether it binds, and what easing it is worth.
import { brief, counted } from '../base/format';
import type { ConstraintResult } from '../solver/constraints';
import type { Minimum } from '../solver/types';
import { toDigits } from './numbers';
import { listOf, type Room, type TitledTable } from './presentation';

const SIGNS = { '=': '=', '<=': '≤', '>=': '≥' };
/** A constraint holds to about 1e-8 of its size, so the two sides of one that binds read the same. */
const SIDE_DIGITS = 6;

type Answer = Pick<Minimum, 'status' | 'constraints'>;

export function constraintsTable(
  { status, constraints = [] }: Answer,
  maximize: boolean,
  room: Room,
): TitledTable | undefined {
  if (constraints.length === 0) return undefined;
  const hasWorth = status === 'converged';
  const urgency = (each: ConstraintResult): number => (isBroken(each) ? 2 : Number(each.active));
  const shown =
    constraints.length > room.rows
      ? constraints.toSorted((a, b) => urgency(b) - urgency(a)).slice(0, room.rows)
      : constraints;
  const unlisted = constraints.length - shown.length;
  return {
    id: 'constraints',
    title: 'Constraints',
    hint:
      listOf(
        hasWorth &&
          shown.some(({ active }) => active) &&
          'Worth is the change in the best f as the right side grows.',
        unlisted > 0 && `${counted(unlisted, 'more is', 'more are')} in the JSON of the result.`,
      ).join(' ') || undefined,
    columns: listOf('Name', 'Sides', 'State', hasWorth && 'Worth'),
    rows: shown.map((each) => [
      each.name,
      sidesOf(each),
      stateOf(each),
      ...(hasWorth ? [worthOf(each, maximize)] : []),
    ]),
  };
}

function isBroken({ violation, active }: ConstraintResult): boolean {
  return violation !== 0 && !active;
}

/** What parts the sides of an active constraint is rounding, which would show where they are near 0. */
function sidesOf({ left, relation, right, active }: ConstraintResult): string {
  return `${toDigits(active ? right : left, SIDE_DIGITS)} ${SIGNS[relation]} ${toDigits(right, SIDE_DIGITS)}`;
}

function stateOf(constraint: ConstraintResult): string {
  const { left, right, violation, active } = constraint;
  if (!Number.isFinite(left - right)) return violation === 0 ? 'no limit' : 'has no value';
  if (isBroken(constraint)) return `broken by ${brief(violation)}`;
  return active ? 'binds' : `${brief(Math.abs(left - right))} to spare`;
}

function worthOf({ name, active, sensitivity }: ConstraintResult, maximize: boolean): string {
  if (sensitivity === null) return 'not unique';
  if (!active || sensitivity === 0) return 'nothing';
  const verb = sensitivity > 0 !== maximize ? 'costs' : maximize ? 'gains' : 'saves';
  // A name such as stress[3] is no noun.
  return `each unit${/^\p{L}+$/u.test(name) ? ` of ${name}` : ''} ${verb} ${brief(Math.abs(sensitivity))}`;
}
