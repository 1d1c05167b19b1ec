// The result of a matrix, in words and tables.
import { brief, counted } from '../base/format';
import { QUANTITY_NAMES } from '../eigen/types';
import type { MatrixResult } from '../experiment/types';
import { complexInFull, complexToDigits, toDigits } from './numbers';
import {
  fact,
  only,
  listOf,
  type Fact,
  type Presentation,
  type Room,
  type TitledTable,
} from './presentation';
import { spectrumOf, symbolOf, type Eigenvalue } from './spectrum';
import { withoutEmptyColumns } from './table';

/** For what is derived from a value: its modulus or its frequency. */
const DERIVED_DIGITS = 7;

export function presentEigenvalues(result: MatrixResult, room: Room): Presentation {
  const { reference, countProved, frequencies } = result;
  const values = spectrumOf(result);
  const several = values.length > 1;
  const products = `after ${counted(result.matvecs, 'matrix product')}`;
  const full = complexInFull(result.eigenvalue, result.imaginary);
  return {
    headline: {
      name: several ? undefined : 'value',
      symbol: symbolOf(result) + (several ? '₁' : ''),
      value: full,
      full,
      meaning: QUANTITY_NAMES[result.quantity].toLowerCase(),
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
    tables: several ? [valuesTable(values, room)] : [],
    notes: listOf(frequencies && 'A frequency is √λ/2π: in Hz, if the matrices are in SI units.'),
  };
}

function valueFacts(value: Eigenvalue, products: string): (Fact | undefined)[] {
  const { real, modulus, frequency, residual } = value;
  const relative = value.relativeResidual ?? residual / (modulus ?? Math.abs(real));
  return [
    fact('modulus', derived(modulus)),
    fact('frequency', derived(frequency)),
    fact(
      'residual',
      brief(residual) + (Number.isFinite(relative) ? ` (relative ${brief(relative)})` : ''),
      products,
    ),
  ];
}

function valuesTable(values: Eigenvalue[], { digits }: Room): TitledTable {
  const complex = values.some(({ imaginary }) => imaginary);
  const table = withoutEmptyColumns({
    columns: ['', 'value', 'modulus', 'frequency', 'relative residual'],
    rows: values.map(({ real, imaginary, frequency, relativeResidual }, index) => [
      index + 1,
      complexToDigits(real, imaginary, digits),
      complex ? derived(Math.hypot(real, imaginary)) : undefined,
      derived(frequency),
      relativeResidual === undefined ? undefined : brief(relativeResidual),
    ]),
  });
  return { id: 'values', title: 'Values', choosable: true, ...table };
}

function derived(value: number | undefined): string | undefined {
  return value === undefined ? undefined : toDigits(value, DERIVED_DIGITS);
}
