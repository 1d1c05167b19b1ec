// What the convergence chart can plot, and against what.
import type { Trace } from '../../experiment/types';
import { decadesAxis, extent, fittingAxis } from './axes';
import type { Axis } from './types';

export interface Quantity {
  name: string;
  tab: string;
  title: string;
  column: keyof Trace;
  /** Plots the distance from the best value in any run. */
  aboveBest?: boolean;
  axis: (title: string, ...values: Float64Array[]) => Axis;
}

/** In the order of the tabs. */
const QUANTITIES: Quantity[] = [
  { name: 'gradient', tab: 'Gradient', title: 'Gradient norm', column: 'gradientNorm', axis: decadesAxis },
  {
    name: 'violation',
    tab: 'Violation',
    title: 'Largest violation of a constraint',
    column: 'violation',
    axis: decadesAxis,
  },
  { name: 'residual', tab: 'Residual', title: 'Residual norm', column: 'residual', axis: decadesAxis },
  { name: 'estimate', tab: 'Estimate', title: 'Estimate', column: 'estimate', axis: fittingAxis },
  { name: 'f', tab: 'f', title: 'f', column: 'f', axis: fittingAxis },
  {
    name: 'gap',
    tab: 'f − best',
    title: 'Distance from the best f found',
    column: 'f',
    aboveBest: true,
    axis: decadesAxis,
  },
  { name: 'step', tab: 'Step', title: 'Step length α', column: 'step', axis: fittingAxis },
];

export const PLOTTED_COLUMNS = [...new Set(QUANTITIES.map(({ column }) => column))];

export const ABSCISSAS = { iteration: 'Iterations', evaluations: 'Evaluations', seconds: 'Time (s)' };
export type Abscissa = keyof typeof ABSCISSAS;

/** Those that some run has. A matrix's f is Auchmuty's function, scaled: its estimate says more. */
export function quantitiesIn(traces: Trace[]): Quantity[] {
  const present = QUANTITIES.filter((quantity) => traces.some((trace) => has(trace, quantity)));
  const isMatrix = present.some(({ name }) => name === 'estimate');
  return present.filter(({ column }) => !isMatrix || column !== 'f');
}

/** The first that every run has: a Krylov run has no gradient. */
export function defaultQuantity(traces: Trace[]): Quantity {
  const begun = traces.filter((trace) => trace.iteration.length > 0);
  const present = quantitiesIn(begun);
  return (
    present.find((quantity) => begun.every((trace) => has(trace, quantity))) ?? present[0] ?? QUANTITIES[0]
  );
}

/** From a value in the quantity's column to what is plotted. */
export function measure(quantity: Quantity, traces: Trace[], maximize: boolean): (value: number) => number {
  if (!quantity.aboveBest) return (value) => value;
  const { low, high } = extent(...traces.map((trace) => trace[quantity.column]));
  return (value) => (maximize ? high - value : value - low);
}

function has(trace: Trace, { column }: Quantity): boolean {
  return trace[column].some(Number.isFinite);
}
