import { basename, dirname } from 'node:path';
import {
  METHOD_LABELS,
  OPTION_NAMES,
  OPTIONS,
  type OptionDefinition,
  type OptionName,
} from '../../base/options';
import type { LiveRun } from './live-run';

type Labelled = Pick<LiveRun, 'input' | 'options' | 'outcome'>;

/** Names each run by what sets it apart from the others: its file, its method, and options that differ. */
export function labelRuns(runs: Labelled[]): string[] {
  const varies = (of: (run: Labelled) => unknown): boolean => new Set(runs.map(of)).size > 1;
  const paths = new Set(runs.map((run) => run.input.path));
  const namesClash = new Set([...paths].map((path) => basename(path))).size < paths.size;
  const differing = OPTION_NAMES.filter((name) => name !== 'method' && varies((run) => valueOf(run, name)));
  const seen = new Map<string, number>();

  return runs.map((run) => {
    const { path } = run.input;
    const parts = [
      ...(paths.size > 1 ? [(namesClash ? `${basename(dirname(path))}/` : '') + basename(path)] : []),
      ...(paths.size === 1 || varies((each) => valueOf(each, 'method')) ? [methodLabel(run)] : []),
      ...differing.filter((name) => name in run.options).map((name) => describe(name, valueOf(run, name))),
    ];
    const label = parts.join(', ');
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
  if (name === 'which' || name === 'lineSearch') return String(value);
  if (name === 'recipe') return `${value} recipe`;
  if (name === 'check') return value ? 'checked' : 'unchecked';
  const { label } = OPTIONS[name];
  return `${label.length > 2 ? label.toLowerCase() : label} ${value}`;
}
