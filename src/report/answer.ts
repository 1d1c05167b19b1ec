// What a run found, as lines for the terminal.
import { brief, counted } from '../base/format';
import { QUANTITY_NAMES } from '../eigen/types';
import { complexText, spectrumOf } from './spectrum';
import { toText, withoutEmptyColumns } from './table';
import type { MatrixResult } from '../experiment/types';
import { correlatedPairs, describeVariables, settled, variableLine } from './variables';
import type { FitSummary, MinimizeResult } from '../objective/types';
import { variableName } from '../objective/variable-names';

export interface Answer {
  /** The variables, or the list of eigenvalues. */
  lead: string[];
  /** One with no text is not shown. */
  facts: [name: string, text: string | undefined][];
}

/** With the lines around them, these fit on a screen. */
const SHOWN_VARIABLES = 20;
const SHOWN_CORRELATIONS = 3;
/** From here on, two parameters can largely stand in for each other. */
const STRONG_CORRELATION = 0.9;
/** Models are compared by the difference of their AIC, so it has one decimal whatever its size. */
const AIC_ACCURACY = 0.04;

const listed = (parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(', ');

export function minimumAnswer(result: MinimizeResult): Answer {
  const { f, gradientNorm, gradientSource, activeBounds, fit } = result;
  return {
    lead: variableLines(result),
    facts: [
      ['f', String(f)],
      ['fit', fit && fitText(fit)],
      ['correlated', correlationsText(result)],
      ['bounds', activeBounds?.length ? `hold ${counted(activeBounds.length, 'variable')}` : undefined],
      ['starts', startsText(result)],
      ['gradient', `norm ${brief(gradientNorm)}, ${gradientSource}`],
    ],
  };
}

function variableLines(result: MinimizeResult): string[] {
  const { x, bounds } = result;
  const variables = describeVariables(result, SHOWN_VARIABLES);
  const nameWidth = Math.max(...variables.map(({ name }) => name.length));
  const lines = variables.map((each) => variableLine({ ...each, name: each.name.padEnd(nameWidth) }));
  const width = Math.max(...lines.map(({ length }) => length));
  const ranged = lines.map((line, i) =>
    `${line.padEnd(width)}   ${bounds ? rangeText(bounds.lower[i], bounds.upper[i]) : ''}`.trimEnd(),
  );
  if (x.length <= SHOWN_VARIABLES) return ranged;
  return [...ranged, `… and ${counted(x.length - SHOWN_VARIABLES, 'more', 'more')}; --json gives all`];
}

function rangeText(lower: number, upper: number): string {
  if (lower === upper) return '';
  if (lower === -Infinity) return upper === Infinity ? '' : `at most ${settled(upper)}`;
  return upper === Infinity ? `at least ${settled(lower)}` : `from ${settled(lower)} to ${settled(upper)}`;
}

function fitText({ points, degreesOfFreedom, rSquared, reducedChiSquared, aic }: FitSummary): string {
  const measure = (name: string, value?: number, accuracy?: number): string | false =>
    value !== undefined && Number.isFinite(value) && `${name} ${settled(value, accuracy)}`;
  return listed([
    points !== undefined && counted(points, 'point'),
    degreesOfFreedom !== undefined && `${counted(degreesOfFreedom, 'degree')} of freedom`,
    measure('R²', rSquared),
    measure('reduced χ²', reducedChiSquared),
    measure('AIC', aic, AIC_ACCURACY),
  ]);
}

function correlationsText(result: MinimizeResult): string {
  const { names } = result;
  const strong = correlatedPairs(result).filter(({ value }) => Math.abs(value) >= STRONG_CORRELATION);
  return listed([
    ...strong
      .slice(0, SHOWN_CORRELATIONS)
      .map(
        ({ i, j, value }) => `${variableName(names, i)} and ${variableName(names, j)} (${value.toFixed(3)})`,
      ),
    strong.length > SHOWN_CORRELATIONS && counted(strong.length - SHOWN_CORRELATIONS, 'more pair'),
  ]);
}

function startsText({ starts = [], bestStart = 0 }: MinimizeResult): string | undefined {
  if (starts.length < 2) return undefined;
  const tried = `x0 and ${counted(starts.length - 1, 'other')}`;
  if (bestStart === 0) return `${tried}; the answer is from x0`;
  return `${tried}; the answer is from restart ${bestStart}, and x0 led to f = ${settled(starts[0].f)}`;
}

export function matrixAnswer(result: MatrixResult): Answer {
  const { reference, matvecs, countProved } = result;
  const spectrum = spectrumOf(result);
  const quantity = QUANTITY_NAMES[result.quantity].toLowerCase();
  const products = counted(matvecs, 'matrix product');
  const check = reference && complexText({ real: reference.eigenvalue, imaginary: reference.imaginary });
  const common: Answer['facts'] = [
    ['count', countProved ? 'proved by inertia: no eigenvalue was missed' : undefined],
    ['reference', reference && `${check}, relative error ${brief(reference.relativeError)}`],
    ['reading', `${brief(result.readSeconds)} s`],
  ];
  const optional = (value: number | undefined, write: (value: number) => string): string | undefined =>
    value === undefined ? undefined : write(value);

  if (spectrum.length === 1) {
    const [{ modulus, frequency, residual, relativeResidual }] = spectrum;
    const relative = optional(relativeResidual, (value) => ` (relative ${brief(value)})`) ?? '';
    return {
      lead: [],
      facts: [
        ['value', `${complexText(spectrum[0])} (${quantity})`],
        ['modulus', optional(modulus, String)],
        ['frequency', optional(frequency, (value) => `${value} (√λ/2π)`)],
        ['residual', `${brief(residual)}${relative}, after ${products}`],
        ...common,
      ],
    };
  }
  const table = withoutEmptyColumns({
    columns: ['', 'value', 'modulus', 'frequency √λ/2π', 'relative residual'],
    rows: spectrum.map((value, index) => [
      index + 1,
      complexText(value),
      optional(value.modulus, settled),
      optional(value.frequency, settled),
      optional(value.relativeResidual, brief),
    ]),
  });
  return {
    lead: toText(table).trimEnd().split('\n'),
    facts: [['values', `${spectrum.length}, after ${products}`], ...common],
  };
}
