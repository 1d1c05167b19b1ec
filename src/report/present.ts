import { METHOD_LABELS, type Options } from '../base/options';
import type { Outcome } from '../experiment/types';
import { presentEigenvalues } from './eigenvalues';
import { presentMinimum } from './minimum';
import { fact, listOf, type Presentation, type Room } from './presentation';

export type Result = Extract<Outcome, { result: unknown }>;

export function presentResult(outcome: Result, options: Options, room: Room): Presentation {
  const { method, methodFile, recipe } = outcome.result;
  const shown =
    outcome.kind === 'minimum'
      ? presentMinimum(outcome.result, options, room)
      : presentEigenvalues(outcome.result, room);
  const asPrinted = recipe === 'paper' && !methodFile && method !== 'krylov' && 'as printed in the paper';
  return {
    ...shown,
    facts: listOf(...shown.facts, fact('method', methodFile ?? METHOD_LABELS[method], asPrinted)),
  };
}
