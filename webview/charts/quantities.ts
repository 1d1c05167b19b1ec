// What the convergence chart can plot, and against what.
import type { Trace } from '../../src/shared/engine';
import { extent, fitted, logarithmic, type Scale } from './scale';

export interface Quantity {
  name: string;
  tab: string;
  title: string;
  column: keyof Trace;
  /** Plots the distance from the best value in any run. */
  aboveBest?: boolean;
  scale: (values: number[]) => Scale;
}

/** In the order of the tabs. */
const QUANTITIES: Quantity[] = [
  {
    name: 'gradient',
    tab: 'Gradient',
    title: 'Gradient norm ‖g‖∞',
    column: 'gradientNorm',
    scale: logarithmic,
  },
  {
    name: 'residual',
    tab: 'Residual',
    title: 'Residual norm',
    column: 'residual',
    scale: logarithmic,
  },
  { name: 'estimate', tab: 'Estimate', title: 'Estimate', column: 'estimate', scale: fitted },
  { name: 'f', tab: 'f', title: 'f', column: 'f', scale: fitted },
  {
    name: 'gap',
    tab: 'f − best',
    title: 'Distance from the best f found',
    column: 'f',
    aboveBest: true,
    scale: logarithmic,
  },
  { name: 'step', tab: 'Step', title: 'Step length α', column: 'step', scale: fitted },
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
  const { low, high } = extent(traces.flatMap((trace) => Object.values(extent(trace[quantity.column]))));
  return (value) => (maximize ? high - value : value - low);
}

function has(trace: Trace, { column }: Quantity): boolean {
  return trace[column].some(Number.isFinite);
}
