import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { Writable } from 'node:stream';
import type { Members } from '../types';
import type { Environment } from './instantiate';

type Callable = (...parameters: unknown[]) => unknown;

const MODULES_WITH_EFFECTS = /^(fs|fs\/promises|child_process|crypto)$/;
/** Functions of those modules that change the world, or that would answer differently a second time. */
const HAPPENS_ONCE =
  /^(write|append|mk|rm|unlink|rename|copy|cp|f?truncate|symlink|link|close|createWrite|exec|spawn|fork|random)/;
const READS = /^(readFile|readdir|open|opendir|createReadStream)(Sync)?$/;
const PROBES = /^(exists|l?stat|access)(Sync)?$/;

const SILENT_CONSOLE = new Proxy({}, { get: () => () => undefined });

/**
 * A file's top level runs twice: in the plain copy, which gives f, and in the traced copy, which gives its
 * gradient. Only the plain copy may touch the world. The traced one gets the same answers, and no effect.
 */
export class Effects {
  /** Drops the plain copy's console output, for calls that the solver did not ask for. */
  muted = false;
  private readonly answers = new Map<string, unknown[]>();
  private loading = true;
  private readonly require: NodeJS.Require;

  constructor(private readonly path: string) {
    this.require = createRequire(path);
  }

  /** Ends the plain copy's top level: no later answer is needed again. */
  loaded(): void {
    this.loading = false;
  }

  plain(): Environment {
    const gated = new Proxy(console, {
      get: (target, name): unknown => Reflect.get(this.muted ? SILENT_CONSOLE : target, name),
    });
    const remember = (name: string, call: () => unknown): unknown => {
      const answer = call();
      if (!this.loading) return answer;
      if (!this.answers.has(name)) this.answers.set(name, []);
      this.answers.get(name)?.push(answer);
      return answer;
    };
    return {
      globals: { console: gated, Date: clock((now) => remember('now', now)) },
      require: (id) => this.intercepted(id, remember),
    };
  }

  /** `onClock` hears of each reading of the time. */
  traced(onClock: () => void): Environment {
    const recall = (name: string): unknown =>
      name === 'createWriteStream' ? sink() : this.answers.get(name)?.shift();
    const quiet: Members = {
      console: SILENT_CONSOLE,
      Date: new Proxy(
        clock((now) => {
          onClock();
          return recall('now') ?? now();
        }),
        {
          construct(target, parameters, made): object {
            if (parameters.length === 0) onClock();
            return Reflect.construct(target, parameters, made) as object;
          },
        },
      ),
      performance: new Proxy(performance, {
        get(target, name): unknown {
          if (name === 'now') onClock();
          const member: unknown = Reflect.get(target, name);
          return typeof member === 'function' ? member.bind(target) : member;
        },
      }),
      process: Object.create(process, {
        hrtime: { get: () => (onClock(), process.hrtime) },
        stdout: { value: sink() },
        stderr: { value: sink() },
        on: { value: () => undefined },
        once: { value: () => undefined },
      }),
    };
    const require = (id: string): unknown => {
      const name = id.replace(/^node:/, '');
      return Object.hasOwn(quiet, name) ? quiet[name] : this.intercepted(id, recall);
    };
    return { globals: quiet, require };
  }

  private intercepted(id: string, handle: (name: string, call: () => unknown) => unknown): unknown {
    const module = this.require(id) as Members;
    if (!MODULES_WITH_EFFECTS.test(id.replace(/^node:/, ''))) return module;
    const wrap = (name: string, original: Callable): Callable =>
      new Proxy(original, {
        apply: (_target, receiver, parameters: unknown[]) => {
          const call = (): unknown => original.apply(receiver, this.besideObjective(name, parameters));
          return happensOnce(name, parameters) ? handle(name, call) : call();
        },
      });
    const copy: Members = {};
    for (const name of Object.keys(module)) {
      const member = (): unknown => {
        if (name === 'promises') return this.intercepted('fs/promises', handle);
        const value = module[name];
        return typeof value === 'function' && /^[a-z]/.test(name) ? wrap(name, value as Callable) : value;
      };
      Object.defineProperty(copy, name, { get: member, enumerable: true });
    }
    return copy;
  }

  /** A file to read that the working directory does not have is looked for in the objective's folder. */
  private besideObjective(name: string, parameters: unknown[]): unknown[] {
    const [file, ...rest] = parameters;
    const isProbe = PROBES.test(name);
    const isRead = READS.test(name) && !happensOnce(name, parameters);
    if (!(isRead || isProbe) || typeof file !== 'string' || existsSync(file)) return parameters;
    const beside = resolve(dirname(this.path), file);
    // A test for a folder decides whether to make it, and writing stays in the working directory.
    return isRead || (existsSync(beside) && statSync(beside).isFile()) ? [beside, ...rest] : parameters;
  }
}

function happensOnce(name: string, [file, flags]: unknown[]): boolean {
  if (name === 'open' || name === 'openSync') return typeof flags === 'string' && /[wa]/.test(flags);
  if (name === 'readFileSync') return file === 0 || file === '/dev/stdin';
  return HAPPENS_ONCE.test(name);
}

/** Date.now is a common seed for made-up data. */
function clock(read: (now: () => number) => unknown): DateConstructor {
  const now = (): unknown => read(Date.now);
  return new Proxy(Date, {
    get: (target, name): unknown => (name === 'now' ? now : Reflect.get(target, name)),
  });
}

function sink(): Writable {
  return new Writable({ write: (_chunk, _encoding, done) => done() });
}
