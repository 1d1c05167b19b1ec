// What the editor and the process under the debugger tell each other. It goes by files in one folder, since
// a point may be too long for a command line.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FaultDetails } from '../../base/errors';
import type { Options } from '../../base/options';
import type { RunRequest } from '../../experiment/types';

interface Messages {
  request: {
    run: RunRequest;
    /** They give way to the request's options. */
    settings: Options;
    /** The point of the data at which to pause. */
    row?: number;
    /** Where the objective's relative paths lead. */
    workingFolder: string;
    /** The files that have a breakpoint. */
    withBreakpoints: string[];
  };
  /** Why the function could not be called. */
  refusal: FaultDetails & { message: string };
}

export function send<Name extends keyof Messages>(folder: string, name: Name, message: Messages[Name]): void {
  writeFileSync(join(folder, `${name}.json`), JSON.stringify(message));
}

export function receive<Name extends keyof Messages>(folder: string, name: Name): Messages[Name] | undefined {
  const file = join(folder, `${name}.json`);
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Messages[Name]) : undefined;
}

export type DebugRequest = Messages['request'];
