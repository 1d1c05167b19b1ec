import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import { rewrite } from '../../autodiff/rewrite';
import { createRuntime } from '../../autodiff/runtime';
import { Tape } from '../../autodiff/tape';
import type { CompiledObjective } from '../types';
import type { Effects } from './effects';
import { flatten } from './exports';
import { instantiate, runWith, type Instance, type Members, type Environment } from './instantiate';
import { SCRIPT_NAMES } from './locator';

type ModuleBody = (this: unknown, ...variables: unknown[]) => void;

/** A second copy of a file and of its packages, rewritten to record on a tape. It is made when first needed. */
export class TracedCopy {
  readonly tape = new Tape();
  private loaded?: Members;

  /** `prepare` comes before the top level runs. */
  constructor(
    private readonly compiled: CompiledObjective,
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
      const late = new Promise<never>((_resolve, reject) => (timer = setTimeout(reject, patience)));
      this.loaded = flatten(await Promise.race([this.start().finished, late]));
    } catch {
      this.loaded = undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  members(): Members {
    if (this.loaded) return this.loaded;
    const { members, finished } = this.start();
    finished.catch(() => undefined);
    if (!members) throw new Error('the top level of the file does not finish when it runs a second time');
    return (this.loaded = flatten(members));
  }

  private start(): Instance {
    this.prepare();
    return instantiateTraced(this.compiled, this.tape, this.effects.traced());
  }
}

function instantiateTraced(compiled: CompiledObjective, tape: Tape, environment: Environment): Instance {
  const globals = { ...environment.globals, ...createRuntime(tape) };
  const modules = new Map<string, { exports: unknown }>();

  /** CommonJS, with each file rewritten when it is first required. */
  function load(id: string): unknown {
    if (!isAbsolute(id) || /\.(node|mjs)$/.test(id)) return environment.require(id);
    const known = modules.get(id);
    if (known) return known.exports;
    const module = { exports: {} as unknown };
    modules.set(id, module);
    const text = readFileSync(id, 'utf8').replace(/^\uFEFF/, '');
    // Data is parsed afresh, since the traced code may write handles into it.
    if (id.endsWith('.json')) return (module.exports = JSON.parse(text) as Members);
    const { resolve } = createRequire(id);
    const require = Object.assign((specifier: string) => load(resolve(specifier)), { resolve });
    const body = (compiled.rewritten[id] ?? rewrite(text)).replace(/^#!/, '//');
    const wrapped = `return function (exports, require, module, __filename, __dirname) {${body}\n};`;
    (runWith(wrapped, id, globals) as ModuleBody).call(
      module.exports,
      module.exports,
      require,
      module,
      id,
      dirname(id),
    );
    return module.exports;
  }

  return instantiate({ ...compiled, code: rewrite(compiled.code) }, SCRIPT_NAMES.traced, {
    globals,
    require: load,
  });
}
