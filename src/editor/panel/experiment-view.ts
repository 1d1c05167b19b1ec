import { basename } from 'node:path';
import { counted } from '../../base/format';
import type { StoredRun } from '../../experiment/types';
import type { Experiment } from '../experiments/experiment';
import type { ExperimentView } from '../../shared/messages';
import { grouped } from '../../report/numbers';
import { scatteredStarts } from '../../report/starts';

/** `unkept` is the reason why the experiment will not survive a reload, if it will not. */
export function experimentView(
  experiment: Experiment,
  comparedMethods: string[],
  unkept?: string,
): ExperimentView {
  const { id, title, running, isSuite, requests, runs, pending } = experiment;
  const done = runs.filter((run) => run.outcome).length;
  const starts = running || isSuite ? undefined : scatteredStarts(experiment.stored().runs);
  const outdated = running ? '' : experiment.outdated.map((file) => basename(file)).join(', ');
  return {
    id,
    kind: isSuite ? 'suite' : (requests[0]?.kind ?? 'minimize'),
    title,
    subtitle: subtitleOf(experiment),
    running,
    outdated: outdated !== '',
    repeatable: requests.length > 0,
    notices: [
      ...(outdated ? [`Out of date: ${outdated} changed after this ran. Run it again.`] : []),
      ...changesOfInput(experiment),
      ...(unkept ? [`This experiment will not survive a reload: ${unkept}. Export it to keep it.`] : []),
    ],
    tables: starts ? [starts.table] : [],
    best: starts?.best,
    progress: running && done + pending > 1 ? done / (done + pending) : undefined,
    comparedMethods,
  };
}

function subtitleOf({ runs, pending, imported, created }: Experiment): string {
  const { matrix, n, outcome, input } = runs[0] ?? {};
  const oneSize = runs.every(
    (run) => run.input.path === input?.path && run.input.cutest === input.cutest && (run.n ?? n) === n,
  );
  const size = n ?? (outcome?.kind === 'minimum' ? outcome.result.x.length : undefined);
  const done = runs.filter((run) => run.outcome).length;
  return [
    size && oneSize && !matrix && counted(size, 'variable'),
    matrix && oneSize && `${grouped(matrix.rows)} × ${grouped(matrix.columns)}, ${matrix.structure}`,
    input?.mass && `mass ${basename(input.mass)}`,
    input?.geometric && `geometric stiffness ${basename(input.geometric)}`,
    pending > 0 && done + pending > 1 && `${grouped(done)} of ${grouped(done + pending)} runs done`,
    imported && `saved experiment of ${created.slice(0, 10)}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function changesOfInput({ runs, earlierInputs }: Experiment): string[] {
  const inputs = runs.map((run) => run.input);
  const [between, since] = [changedFiles(inputs, inputs), changedFiles(earlierInputs, inputs)];
  if (between) return [`The input changed between these runs (${between}), so they may not be comparable.`];
  return since ? [`The input has changed since the experiment was saved: ${since}.`] : [];
}

/** The names of the files that some of `now` read in another state than one of `before` did. */
function changedFiles(before: StoredRun['input'][], now: StoredRun['input'][]): string {
  // A constant may change the data that a file names, and with it the hash.
  const versions = ({
    path,
    hash,
    constants,
    methodFile,
    methodHash,
  }: StoredRun['input']): { file: string; key?: string; hash?: string }[] =>
    [
      { file: path, key: JSON.stringify([path, constants]), hash },
      { file: methodFile ?? '', key: methodFile, hash: methodHash },
    ].filter((version) => version.hash);
  const known = new Map(before.flatMap(versions).map(({ key, hash }) => [key, hash]));
  const changed = now.flatMap(versions).filter(({ key, hash }) => (known.get(key) ?? hash) !== hash);
  return [...new Set(changed.map(({ file }) => basename(file)))].join(', ');
}
