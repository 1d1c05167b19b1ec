// The entry of the process under the debugger. It calls an objective's plain function once, or runs a method file.
import { open as openInspector } from 'node:inspector';
import { dirname } from 'node:path';
import { InputError, UserError } from '../../base/errors';
import { bundle } from '../../loader/compile/bundle';
import { canonicalPath } from '../../loader/compile/unsaved';
import { withInlineSourceMap } from '../../loader/module/inline-source-map';
import { clamped } from '../../objective/layout';
import { loadObjective } from '../../objective/load';
import { constantsFor, ownerOf } from '../../run/constants';
import { dataSeed } from '../../run/job';
import { pauseInNextCall, withoutBreaks } from './breaks';
import { receive, send } from './exchange';

async function callObjective(folder: string): Promise<void> {
  const { run, settings, workingFolder, withBreakpoints } = receive(folder, 'request')!;
  // Not in the launch configuration, where the editor would expand a ${…} in the folder's name.
  process.chdir(workingFolder);
  const compiled = withoutBreaks(() => bundle({ path: run.path }, dirname(__dirname)));
  const constants = constantsFor(ownerOf(compiled), run.constants);
  const choices = {
    ...run.start,
    exportName: run.exportName,
    constants,
    seed: dataSeed({ ...run, settings }),
  };
  const loaded = await loadObjective(withInlineSourceMap(compiled), { ...choices, trial: withoutBreaks });
  const x = clamped(loaded.x0, loaded.bounds);
  const marked = new Set(withBreakpoints.map(canonicalPath));
  if (!compiled.files?.some((file) => marked.has(canonicalPath(file)))) pauseInNextCall();
  console.log(`f = ${loaded.callOnce(x)}`);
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
void callObjective(folder)
  .catch((error: unknown) => report(folder, error))
  // The file may have left a timer running.
  .finally(() => process.exit());
