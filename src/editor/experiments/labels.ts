import { basename, dirname } from 'node:path';
import {
  METHOD_LABELS,
  OPTION_NAMES,
  OPTIONS,
  type OptionDefinition,
  type OptionName,
} from '../../base/options';
import type { Run } from './run';

type Labelled = Pick<Run, 'input' | 'options' | 'outcome'>;

/** Names each run by what sets it apart from the others: its file, its method, and options that differ. */
export function labelRuns(runs: Labelled[]): string[] {
  // A run that has not read its input does not know the file's options yet, so lacking one says nothing.
  const varies = (name: OptionName): boolean =>
    new Set(runs.filter((run) => run.input.hash ?? name in run.options).map((run) => valueOf(run, name)))
      .size > 1;
  const paths = new Set(runs.map((run) => run.input.path));
  const namesClash = new Set([...paths].map((path) => basename(path))).size < paths.size;
  const differing = OPTION_NAMES.filter((name) => name !== 'method' && varies(name));
  const distinctions = runs.map(({ input: { path }, options }, index) => ({
    file: paths.size > 1 ? [(namesClash ? `${basename(dirname(path))}/` : '') + basename(path)] : [],
    options: differing
      .filter((name) => name in options)
      .map((name) => describe(name, valueOf(runs[index], name))),
  }));
  const needsMethod =
    varies('method') || distinctions.some(({ file, options }) => file.length + options.length === 0);
  const seen = new Map<string, number>();

  return distinctions.map(({ file, options }, index) => {
    const label = [...file, ...(needsMethod ? [methodLabel(runs[index])] : []), ...options].join(', ');
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    return count === 1 ? label : `${label} (${count})`;
  });
}

/** The method that ran, which for a nonsymmetric matrix is not the one asked for. */
function methodLabel({ options, outcome }: Labelled): string {
  const used = outcome && 'result' in outcome ? outcome.result.method : undefined;
  return METHOD_LABELS[used ?? options.method ?? OPTIONS.method.default];
}

function valueOf(run: Labelled, name: OptionName): string | number | boolean | undefined {
  const definition: OptionDefinition = OPTIONS[name];
  return run.options[name] ?? definition.default;
}

function describe(name: OptionName, value: ReturnType<typeof valueOf>): string {
  if (name === 'which') return String(value);
  if (name === 'lineSearch') return `${value} search`;
  if (name === 'recipe') return `${value} recipe`;
  if (name === 'check') return value ? 'checked' : 'unchecked';
  const { label } = OPTIONS[name];
  if (typeof value === 'boolean') return `${label.toLowerCase()} ${value ? 'on' : 'off'}`;
  return `${label.length > 2 ? label.toLowerCase() : label} ${value}`;
}
