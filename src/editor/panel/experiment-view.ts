import { basename } from 'node:path';
import { counted } from '../../base/format';
import type { Method } from '../../base/options';
import type { Experiment } from '../experiments/experiment';
import type { ExperimentView } from '../../shared/messages';
import { grouped } from '../../report/numbers';
import { scatteredStarts } from '../../report/starts';

/** `unkept` is the reason why the experiment will not survive a reload, if it will not. */
export function experimentView(
  experiment: Experiment,
  comparedMethods: Method[],
  unkept?: string,
): ExperimentView {
  const { id, title, running, runs } = experiment;
  const starts = running ? undefined : scatteredStarts(experiment.stored().runs);
  return {
    id,
    kind: runs[0]?.kind ?? experiment.requests[0]?.kind ?? 'minimize',
    title,
    subtitle: subtitleOf(experiment),
    running,
    repeatable: experiment.requests.length > 0,
    notices: [
      ...changesOfInput(experiment),
      ...(unkept ? [`This experiment will not survive a reload: ${unkept}. Export it to keep it.`] : []),
    ],
    tables: starts ? [starts.table] : [],
    best: starts?.best,
    comparedMethods,
  };
}

function subtitleOf({ runs, pending, imported, created }: Experiment): string {
  const { matrix, x0, outcome, input } = runs[0] ?? {};
  const size = outcome?.kind === 'minimum' ? outcome.result.x.length : x0?.length;
  const oneFile = runs.every((run) => run.input.path === input?.path);
  const done = runs.filter((run) => run.outcome).length;
  return [
    size !== undefined && counted(size, 'variable'),
    matrix && oneFile && `${grouped(matrix.rows)} × ${grouped(matrix.columns)}, ${matrix.structure}`,
    input?.mass && `mass ${basename(input.mass)}`,
    pending > 0 && done + pending > 1 && `${done} of ${done + pending} runs done`,
    imported && `saved experiment of ${created.slice(0, 10)}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function changesOfInput({ runs, savedHash }: Experiment): string[] {
  const hashed = runs.map((run) => run.input).filter((input) => input.hash);
  if (hashed.some(({ path, hash }) => hashed.find((first) => first.path === path)?.hash !== hash)) {
    return ['The input changed between these runs, so they may not be comparable.'];
  }
  const now = runs[0]?.input.hash;
  return savedHash && now && savedHash !== now
    ? ['The input has changed since the experiment was saved.']
    : [];
}
