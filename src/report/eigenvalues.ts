// The result of a matrix, in words and tables.
import { brief, counted } from '../base/format';
import { QUANTITY_NAMES } from '../eigen/types';
import type { MatrixResult } from '../experiment/types';
import { complexInFull, measured } from './numbers';
import {
  fact,
  only,
  listOf,
  type Fact,
  type Presentation,
  type Room,
  type TitledTable,
} from './presentation';
import { derivedText, spectrumOf, symbolOf, valueText, type Eigenvalue } from './spectrum';
import { withoutEmptyColumns } from './table';

export function presentEigenvalues(result: MatrixResult, room: Room): Presentation {
  const { reference, countProved, frequencies } = result;
  const values = spectrumOf(result);
  const several = values.length > 1;
  const products = `after ${counted(result.matvecs, 'matrix product')}`;
  const full = complexInFull(result.eigenvalue, result.imaginary);
  const meaning = QUANTITY_NAMES[result.quantity].toLowerCase();
  return {
    headline: {
      name: several ? undefined : 'value',
      symbol: symbolOf(result) + (several ? '₁' : ''),
      value: valueText(values[0]),
      full,
      meaning,
    },
    variables: [],
    unlisted: 0,
    facts: listOf(
      ...(several ? [fact('values', String(values.length), products)] : valueFacts(values[0], products)),
      countProved && fact('count', 'proved by inertia: no eigenvalue was missed'),
      reference &&
        fact(
          'reference',
          `${complexInFull(reference.eigenvalue, reference.imaginary)} by Krylov from another start`,
          `relative error ${brief(reference.relativeError)}`,
        ),
      only('terminal', fact('reading', `${brief(result.readSeconds)} s`)),
    ),
    tables: several ? [valuesTable(result, values, room)] : [],
    notes: listOf(
      frequencies && 'A frequency is √λ/2π: in Hz, if the matrices are in SI units.',
      result.quantity === 'load-factor' &&
        'The structure buckles at λ times the load that G was made for. A negative factor reverses the load.',
    ),
  };
}

function valueFacts(value: Eigenvalue, products: string): (Fact | undefined)[] {
  const { real, modulus, residual, errorBound } = value;
  const relative = value.relativeResidual ?? residual / (modulus ?? Math.abs(real));
  return [
    fact('modulus', derivedText(value, 'modulus')),
    fact('frequency', derivedText(value, 'frequency')),
    errorBound === undefined ? undefined : fact('error', `at most ${brief(errorBound)}`),
    fact(
      'residual',
      brief(residual) + (Number.isFinite(relative) ? ` (relative ${brief(relative)})` : ''),
      products,
    ),
  ];
}

function valuesTable({ quantity }: MatrixResult, values: Eigenvalue[], { digits }: Room): TitledTable {
  const complex = values.some(({ imaginary }) => imaginary);
  const name = quantity === 'load-factor' ? 'load factor' : 'value';
  const table = withoutEmptyColumns({
    columns: ['', name, 'modulus', 'frequency', 'error bound', 'relative residual'],
    rows: values.map((value, index) => [
      index + 1,
      valueText(value, digits),
      complex
        ? derivedText({ ...value, modulus: Math.hypot(value.real, value.imaginary) }, 'modulus')
        : undefined,
      derivedText(value, 'frequency'),
      ...[value.errorBound, value.relativeResidual].map((size) =>
        size === undefined ? undefined : measured(size),
      ),
    ]),
  });
  return { id: 'values', title: 'Values', choosable: true, ...table };
}
