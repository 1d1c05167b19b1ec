// The entry of the process under the debugger. It calls an objective's plain function once, or runs a method file.
import { open as openInspector } from 'node:inspector';
import { basename, dirname } from 'node:path';
import { InputError, UserError } from '../../base/errors';
import { counted } from '../../base/format';
import { STATUS_LABELS } from '../../experiment/status';
import type { RunRequest } from '../../experiment/types';
import { bundle } from '../../loader/compile/bundle';
import { canonicalPath } from '../../loader/compile/unsaved';
import { withInlineSourceMap } from '../../loader/module/inline-source-map';
import { clamped } from '../../objective/layout';
import { loadObjective } from '../../objective/load';
import { Minimization } from '../../objective/minimize';
import { paperStart } from '../../problems/random-start';
import { sizeOf } from '../../problems/sizes';
import { constantsFor, CUTEST, ownerOf } from '../../run/constants';
import { dataSeed, type Code } from '../../run/job';
import type { MinimizeJob } from '../../run/worker/further-starts';
import { methodOf } from '../../run/worker/method-job';
import { objectiveOf } from '../../run/worker/minimize-job';
import { pauseInNextCall, withoutBreaks } from './breaks';
import { receive, send, type DebugRequest } from './exchange';

async function debug(folder: string): Promise<void> {
  const request = receive(folder, 'request')!;
  // Not in the launch configuration, where the editor would expand a ${…} in the folder's name.
  process.chdir(request.workingFolder);
  const { methodFile } = request.run;
  await (methodFile ? runMethod(request, methodFile) : callObjective(request));
}

async function callObjective({ run, settings, row, withBreakpoints }: DebugRequest): Promise<void> {
  const { compiled, constants } = codeOf(run.path, run);
  const choices = {
    ...run.start,
    exportName: run.exportName,
    constants,
    seed: dataSeed({ ...run, settings }),
  };
  const loaded = await loadObjective(compiled, { ...choices, trial: withoutBreaks });
  const x = clamped(loaded.x0, loaded.bounds);
  if (row !== undefined && loaded.callEach)
    return console.log(`f = ${loaded.callEach(x, (each) => each === row && pauseInNextCall())}`);
  if (!hasBreakpoint(compiled, withBreakpoints)) pauseInNextCall();
  console.log(`f = ${loaded.callOnce(x)}`);
}

async function runMethod({ run, settings, withBreakpoints }: DebugRequest, path: string): Promise<void> {
  const { cutest, dataFolder, exportName, start, overrides } = run;
  const common = { settings, overrides, start, methodFile: codeOf(path, run) };
  const job: MinimizeJob = cutest
    ? {
        kind: 'cutest',
        name: cutest,
        n: sizeOf(cutest, constantsFor(CUTEST, run.constants)?.n),
        dataFolder,
        ...common,
      }
    : { kind: 'objective', ...codeOf(run.path, run), exportName, ...common };
  console.log(`${basename(path)} on ${cutest ?? basename(run.path)}`);
  if (!hasBreakpoint(common.methodFile.compiled, withBreakpoints))
    console.log('It has no breakpoint, so it pauses only where it throws.');
  const objective = await objectiveOf(job);
  // A pause must not use up a time limit.
  const unlimited = { ...overrides, timeLimit: Number.MAX_VALUE };
  const solve = new Minimization(objective, { settings, overrides: unlimited, method: await methodOf(job) });
  const x0 = start?.random ? paperStart(objective.x0.length, solve.series.options.seed) : objective.x0;
  await solve.step(() => solve.search.runFirst(x0));
  const { status, f, iterations, message } = await solve.step(() => solve.finish());
  console.log(`${STATUS_LABELS[status]}: f = ${f} after ${counted(iterations, 'iteration')}. ${message}`);
}

function codeOf(path: string, { constants }: RunRequest): Code {
  const compiled = withoutBreaks(() => bundle({ path }, dirname(__dirname)));
  return { compiled: withInlineSourceMap(compiled), constants: constantsFor(ownerOf(compiled), constants) };
}

function hasBreakpoint({ files = [] }: Code['compiled'], withBreakpoints: string[]): boolean {
  const marked = new Set(withBreakpoints.map(canonicalPath));
  return files.some((file) => marked.has(canonicalPath(file)));
}

function report(folder: string, error: unknown): void {
  if (!(error instanceof UserError)) return console.error(error);
  const { message, location, remedy } = error;
  const place = location && [location.file, location.line, location.column].filter(Boolean).join(':');
  console.error(place ? `${message}\n    at ${place}` : message);
  if (error instanceof InputError) send(folder, 'refusal', { message, location, remedy });
}

const [folder, port] = process.argv.slice(2);
// Waits until the debugger has attached and set its breakpoints.
openInspector(Number(port), '127.0.0.1', true);
void debug(folder)
  .catch((error: unknown) => report(folder, error))
  // The file may have left a timer running.
  .finally(() => process.exit());
