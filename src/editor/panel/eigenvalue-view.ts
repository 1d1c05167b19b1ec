// Puts a matrix's result into words for the panel.
import { brief } from '../../base/format';
import type { Quantity } from '../../eigen/types';
import { spectrumOf } from '../../report/spectrum';
import type { Table } from '../../report/table';
import type { MatrixResult } from '../../experiment/types';
import { complexInFull, complexToDigits, grouped, measured, toDigits } from '../../shared/numbers';
import { solverOf, summaryView, type Details } from './summary-view';

/** In a list. The headline and Copy have them all. */
const VALUE_DIGITS = 10;
/** For what is derived from a value: its modulus or its frequency. */
const DERIVED_DIGITS = 7;

const QUANTITIES: Record<Quantity, string> = {
  'largest-algebraic': 'largest eigenvalue',
  'smallest-algebraic': 'smallest eigenvalue',
  'largest-magnitude': 'eigenvalue of largest modulus',
  'largest-singular': 'largest singular value',
  'largest-real': 'eigenvalue of largest real part',
};

export function symbolOf({ quantity }: MatrixResult): string {
  return quantity === 'largest-singular' ? 'σ' : 'λ';
}

export function eigenvalueView(result: MatrixResult): Details {
  const { reference, quantity, status, countProved } = result;
  const common = summaryView(result);
  const settled = status === 'converged';
  const value = complexInFull(result.eigenvalue, result.imaginary);
  const values = valuesTable(result);
  const answer = {
    symbol: symbolOf(result) + (values ? '₁' : ''),
    value,
    statistics: statisticsOf(result),
    // The message names the quantity and the method.
    caption: [
      ...(settled ? [] : [`Only an estimate of the ${QUANTITIES[quantity]}`, ...solverOf(result)]),
      ...(values ? [`The first of ${values.rows.length}${countProved ? ', with none missed' : ''}`] : []),
    ],
    settled,
  };
  return {
    ...common,
    answer: Number.isNaN(result.eigenvalue) ? undefined : answer,
    values,
    reference:
      reference &&
      `Krylov reference, from a different start: ${complexInFull(reference.eigenvalue, reference.imaginary)} ` +
        `(relative error ${brief(reference.relativeError)}).`,
    cells: {
      ...common.cells,
      value,
      residual: measured(result.residual),
      error: reference && measured(reference.relativeError),
      evaluations: grouped(result.matvecs),
    },
  };
}

function statisticsOf(result: MatrixResult): string[] {
  const [{ real, modulus, frequency, residual, relativeResidual = residual / (modulus ?? Math.abs(real)) }] =
    spectrumOf(result);
  return [
    ...(modulus ? [`|λ| = ${toDigits(modulus, DERIVED_DIGITS)}`] : []),
    ...(frequency === undefined ? [] : [`√λ/2π = ${toDigits(frequency, DERIVED_DIGITS)}`]),
    ...(Number.isFinite(relativeResidual) ? [`relative residual ${brief(relativeResidual)}`] : []),
  ];
}

function valuesTable(result: MatrixResult): Table | undefined {
  const values = spectrumOf(result);
  if (values.length < 2) return undefined;
  const complex = values.some(({ imaginary }) => imaginary);
  return {
    columns: [
      'No.',
      symbolOf(result),
      ...(complex ? ['|λ|'] : []),
      ...(result.frequencies ? ['√λ/2π'] : []),
      'Rel. residual',
    ],
    rows: values.map(({ real, imaginary, modulus = Math.abs(real), frequency, relativeResidual }, i) => [
      i + 1,
      complexToDigits(real, imaginary, complex ? DERIVED_DIGITS : VALUE_DIGITS),
      ...(complex ? [toDigits(modulus, DERIVED_DIGITS)] : []),
      ...(frequency === undefined ? [] : [toDigits(frequency, DERIVED_DIGITS)]),
      measured(relativeResidual),
    ]),
  };
}
