import { InputError, type SourceLocation } from '../base/errors';
import { describe, isRecord } from '../base/describe';
import { FIT_NAMES, OBJECTIVE_NAMES, OTHER_ROLES } from './export-names';
import { takesSeveral, type UserFunction } from './signature';
import type { ObjectiveFunctions } from './types';
import { isClass } from '../loader/module/members';
import type { Members } from '../loader/types';

/** Of all that a file with no exports declares, what may be meant for the solver. */
export function asIfExported(declared: Members): Members {
  const isMeant = ([name, value]: [string, unknown]): boolean =>
    name === 'x0' || name === 'data' || (typeof value === 'function' && name !== 'gradient');
  return Object.fromEntries(Object.entries(declared).filter(isMeant));
}

/** The name of the export to minimise. */
export function chooseExport(
  members: Members,
  wanted: string | undefined,
  locate: (name: string) => SourceLocation | undefined,
): string {
  const names = Object.keys(members).filter(
    (name) => typeof members[name] === 'function' && !isClass(members[name]) && !OTHER_ROLES.includes(name),
  );
  const remedy = names.length > 0 ? ({ kind: 'choose-export', names } as const) : undefined;
  if (wanted !== undefined) {
    if (names.includes(wanted)) return wanted;
    const others = remedy ? ` It exports ${names.join(', ')}.` : '';
    throw new InputError(`The file exports no function "${wanted}" to minimise.${others}`, { remedy });
  }
  const chosen =
    OBJECTIVE_NAMES.find((name) => names.includes(name)) ??
    (names.length === 1 ? names[0] : (fitExport(members, names) ?? besideDerived(names)));
  if (chosen !== undefined) return chosen;
  if (remedy) {
    throw new InputError(
      `The file exports several functions and none is named f. Choose one of ${names.join(', ')}.`,
      {
        remedy,
      },
    );
  }
  const location = locate('f');
  if ('f' in members)
    throw new InputError(`f must be a function of x, not ${describe(members.f)}.`, { location });
  const advice = location ? 'Put "export" before f.' : 'Add one: export function f(x: number[]) { … }';
  throw new InputError(`The file exports no function to minimise. ${advice}`, { location });
}

function besideDerived(names: string[]): string | undefined {
  return names.length === 2 && names.includes('derived')
    ? names.find((name) => name !== 'derived')
    : undefined;
}

/** Beside other functions, those of a fit come first. */
function fitExport(members: Members, names: string[]): string | undefined {
  const isModel =
    names.includes('model') && takesSeveral(members.model as UserFunction) && isRecord(members.data);
  return FIT_NAMES.find((name) => (name === 'model' ? isModel : names.includes(name)));
}

/** The chosen export with the gradient that belongs to it. Their types are checked where they are called. */
export function functionsOf(members: Members, name: string): ObjectiveFunctions {
  const { gradient, valueAndGradient } = members;
  if (name === 'valueAndGradient') return { valueAndGradient } as ObjectiveFunctions;
  // Beside `f`, a file's gradient is f's, whichever function the user picks.
  const owner = OBJECTIVE_NAMES.find((candidate) => typeof members[candidate] === 'function');
  const isOwner = owner === undefined || members[owner] === members[name] || owner === 'valueAndGradient';
  return { f: members[name], ...(isOwner && { gradient, valueAndGradient }) } as ObjectiveFunctions;
}
