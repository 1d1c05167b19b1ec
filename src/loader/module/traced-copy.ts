import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import { rewrite } from '../../autodiff/rewrite';
import { createRuntime } from '../../autodiff/runtime';
import { here, Tape } from '../../autodiff/tape';
import { remember } from '../cache';
import type { CompiledFile, Constants, Members } from '../types';
import type { Effects } from './effects';
import { instantiate, runWith, type Environment } from './instantiate';
import { scriptName } from './locator';
import { flatten } from './members';

type ModuleBody = (this: unknown, ...variables: unknown[]) => void;

const UNFINISHED = 'the top level of the file does not finish when it runs a second time';

/** A second copy of a file and of its packages, rewritten to record on a tape. It is made when first needed. */
export class TracedCopy {
  readonly tape = new Tape();
  private loaded?: Members;
  private failure?: { error: unknown };

  /** `prepare` comes before the top level runs. */
  constructor(
    private readonly compiled: CompiledFile,
    private readonly constants: Constants,
    private readonly effects: Effects,
    private readonly prepare: () => void,
  ) {}

  /**
   * For a file that awaits at its top level. A failure shows later, in `members`. It may await an effect
   * that this copy never has, so it gets only so many milliseconds.
   */
  async load(patience: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    try {
      const late = new Promise<never>(
        (_resolve, reject) => (timer = setTimeout(reject, patience, new Error(UNFINISHED))),
      );
      this.loaded = flatten(await Promise.race([this.start(), late]));
    } catch (error) {
      this.failure = { error };
    } finally {
      clearTimeout(timer);
    }
  }

  members(): Members {
    if (this.failure) throw this.failure.error;
    if (this.loaded) return this.loaded;
    const members = this.start();
    // The top level runs within the first recording, but is no part of f.
    this.tape.seen = {};
    return (this.loaded = flatten(atOnce(members)));
  }

  private start(): Members | Promise<Members> {
    this.prepare();
    return instantiateTraced(
      this.compiled,
      this.constants,
      this.tape,
      this.effects.traced(() => (this.tape.seen.clock ??= here())),
    );
  }
}

function atOnce(members: Members | Promise<Members>): Members {
  if (!(members instanceof Promise)) return members;
  members.catch(() => undefined);
  throw new Error(UNFINISHED);
}

function instantiateTraced(
  compiled: CompiledFile,
  constants: Constants,
  tape: Tape,
  outer: Environment,
): Members | Promise<Members> {
  const globals = { ...outer.globals, ...createRuntime(tape) };
  const modules = new Map<string, { exports: unknown }>();
  const environment = { globals, require: load, transform: rewritten };
  const registry = instantiate(compiled, scriptName(compiled, 'traced'), environment, constants);

  function requireFrom(path: string | URL): unknown {
    const { resolve } = createRequire(path);
    return Object.assign((specifier: string) => load(resolve(specifier)), { resolve });
  }

  /** Node's `require`, with each file rewritten when it is first asked for. */
  function load(id: string): unknown {
    if (/^(node:)?module$/.test(id)) return { ...(outer.require(id) as Members), createRequire: requireFrom };
    if (!isAbsolute(id) || id.endsWith('.node')) return outer.require(id);
    const known = modules.get(id);
    if (known) return known.exports;
    const module = { exports: {} as unknown };
    modules.set(id, module);
    const text = readFileSync(id, 'utf8').replace(/^\uFEFF/, '');
    // Data is parsed afresh, since the traced code may write handles into it.
    if (id.endsWith('.json')) return (module.exports = JSON.parse(text) as Members);
    const body = compiled.rewritten[id] ?? rewriteCommonJs(id, text);
    if (body === undefined) return (module.exports = loadEsModule(id));
    const wrapped = `return function (exports, require, module, __filename, __dirname) {${body.replace(/^#!/, '//')}\n};`;
    const variables = [module.exports, requireFrom(id), module, id, dirname(id)];
    (runWith(wrapped, id, globals) as ModuleBody).apply(module.exports, variables);
    return module.exports;
  }

  function loadEsModule(path: string): unknown {
    const members = registry.require(registry.outside.compile(path, path, 'require')!) as Members;
    return members['module.exports'] ?? members;
  }

  return registry.load(compiled.path);
}

function rewritten(name: string, code: string): string {
  return remember(`rewrite ${name}`, code, () => rewrite(code));
}

/** Undefined if the text is not CommonJS. */
function rewriteCommonJs(path: string, text: string): string | undefined {
  try {
    return rewritten(path, text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
