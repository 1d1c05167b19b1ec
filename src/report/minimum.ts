// The result of an objective or a fit, in words and tables.
import { brief, counted } from '../base/format';
import type { Options } from '../base/options';
import type { GradientSource, MinimizeResult } from '../objective/types';
import { variableName } from '../objective/variable-names';
import { constraintsTable } from './constraints';
import { errorsNote, fitFacts, fitTables, misfitName, sharedVariables } from './fit';
import { inFull, toDigits } from './numbers';
import {
  fact,
  only,
  listOf,
  type Fact,
  type Headline,
  type Presentation,
  type Room,
  type TitledTable,
} from './presentation';
import { restartsTable } from './starts';
import { describeVariables, settled } from './variables';

/** Enough to compare two log-likelihoods by, with no tail of rounding. */
export const F_DIGITS = 8;
const CORRELATIONS_NAMED = 3;
/** From here on, two parameters can largely stand in for each other. */
const STRONG_CORRELATION = 0.9;

const GRADIENTS: Record<GradientSource, string> = {
  supplied: 'supplied',
  automatic: 'automatic',
  differences: 'by differences',
};

export function presentMinimum(result: MinimizeResult, options: Options, room: Room): Presentation {
  const { x, gradientNorm, gradientSource, activeBounds, fit } = result;
  const variables = result.groups
    ? sharedVariables(result, describeVariables(result))
    : describeVariables(result, room.rows);
  const own = fitTables(result, room);
  const pairs = correlatedPairs(result);
  return {
    headline: headlineOf(result, options),
    variables,
    unlisted: result.groups ? 0 : x.length - variables.length,
    facts: listOf(
      ...(fit ? fitFacts(fit) : []),
      only('terminal', correlationsFact(pairs)),
      only(
        'terminal',
        activeBounds?.length && fact('bounds', `hold ${counted(activeBounds.length, 'variable')}`),
      ),
      only('terminal', startsFact(result)),
      fact(
        'gradient',
        GRADIENTS[gradientSource],
        Number.isFinite(gradientNorm) && `norm ${brief(gradientNorm)}`,
      ),
    ),
    tables: listOf(
      ...own,
      constraintsTable(result, options.maximize ?? false, room),
      only('panel', correlationsTable(pairs.slice(0, room.rows))),
      only('panel', restartsTable(result, options.maximize ?? false)),
    ),
    notes: listOf(
      (variables.some(({ error }) => error) || result.groups !== undefined) && errorsNote(result),
    ),
  };
}

function headlineOf(result: MinimizeResult, { maximize }: Options): Headline {
  const { f } = result;
  const squares = misfitName(result);
  return {
    name: 'f',
    symbol: squares?.replace(/^s/, 'S') ?? 'f',
    value: toDigits(f, F_DIGITS),
    full: inFull(f),
    meaning: squares ?? (maximize ? 'maximised' : undefined),
  };
}

type Pair = [first: string, second: string, correlation: number];

/** Each pair of parameters whose correlation is known, the strongest first. */
function correlatedPairs({ correlations = [], names }: MinimizeResult): Pair[] {
  return correlations
    .flatMap((row, i) =>
      row.flatMap((value, j): Pair[] =>
        j > i && value !== null && Number.isFinite(value)
          ? [[variableName(names, i), variableName(names, j), value]]
          : [],
      ),
    )
    .sort((a, b) => Math.abs(b[2]) - Math.abs(a[2]));
}

function correlationsFact(pairs: Pair[]): Fact | undefined {
  const strong = pairs.filter(([, , value]) => Math.abs(value) >= STRONG_CORRELATION);
  return fact(
    'correlated',
    ...strong.slice(0, CORRELATIONS_NAMED).map(([a, b, value]) => `${a} and ${b} (${value.toFixed(3)})`),
    strong.length > CORRELATIONS_NAMED && counted(strong.length - CORRELATIONS_NAMED, 'more pair'),
  );
}

function correlationsTable(pairs: Pair[]): TitledTable | undefined {
  if (pairs.length === 0) return undefined;
  return {
    id: 'correlations',
    title: 'Correlations',
    hint: 'Near 1 or −1, the data can hardly tell the two parameters apart.',
    columns: ['Parameter', 'With', 'Correlation'],
    rows: pairs.map(([a, b, value]) => [a, b, value.toFixed(4).replace(/^-(?=0.0000)/, '')]),
  };
}

function startsFact({ starts = [], bestStart = 0 }: MinimizeResult): Fact | undefined {
  if (starts.length < 2) return undefined;
  const from = bestStart === 0 ? 'x0' : `restart ${bestStart}, and x0 led to f = ${settled(starts[0].f)}`;
  return fact('starts', `x0 and ${counted(starts.length - 1, 'other')}; the answer is from ${from}`);
}
