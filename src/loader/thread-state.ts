// What a user's code can leave behind in its thread, outside its own variables.
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';

const packages = createRequire(process.execPath).cache;

interface ThreadState {
  objects: { object: object; properties: Map<string | symbol, PropertyDescriptor | undefined> }[];
  /** Timers, open connections and listeners. */
  pending: number;
}

let before: ThreadState | undefined;

/**
 * Node 24 loads its own global classes when they are looked at, which takes 50 ms and adds globals that cannot be
 * deleted. So of the capitalised globals, only those of the language are watched.
 */
const isNodesClass = (name: string | symbol, language: string[]): boolean =>
  typeof name === 'string' && /^[A-Z]/.test(name) && !language.includes(name);

/** Comes before any user's code runs. Only a thread's first call counts. */
export function noteThreadState(): void {
  const shared = [globalThis, Math, JSON, console, process.env, packages];
  const classes = [Object, Array, Number, String, Function, Float64Array];
  before ??= {
    objects: [...shared, ...classes, ...classes.map(({ prototype }): object => prototype as object)].map(
      (object) => ({ object, properties: propertiesOf(object) }),
    ),
    pending: countPending(),
  };
}

/**
 * Undoes what the files loaded so far did to global variables and built-in objects, and forgets their packages,
 * so that the next run starts afresh. False if something stays, such as a timer: use the thread no more.
 */
export function restoreThread(): boolean {
  if (!before) return true;
  // A native addon cannot be loaded twice.
  if (Object.keys(packages).some((path) => path.endsWith('.node'))) return false;
  return before.objects.every(restore) && countPending() <= before.pending;
}

function propertiesOf(object: object): ThreadState['objects'][number]['properties'] {
  const language =
    object === globalThis && (runInNewContext('Object.getOwnPropertyNames(globalThis)') as string[]);
  const isWatched = (name: string | symbol): boolean => !language || !isNodesClass(name, language);
  return new Map(
    Reflect.ownKeys(object).map((name) => [
      name,
      isWatched(name) ? Reflect.getOwnPropertyDescriptor(object, name) : undefined,
    ]),
  );
}

function restore({ object, properties }: ThreadState['objects'][number]): boolean {
  const added = Reflect.ownKeys(object).filter((name) => !properties.has(name));
  return (
    added.every((name) => Reflect.deleteProperty(object, name)) &&
    [...properties].every(([name, was]) => {
      if (!was) return true;
      const is = Reflect.getOwnPropertyDescriptor(object, name);
      return (is && Object.is(is.value, was.value)) || Reflect.defineProperty(object, name, was);
    })
  );
}

function countPending(): number {
  const resources = process.getActiveResourcesInfo().filter((kind) => kind !== 'MessagePort');
  return process.eventNames().reduce((count, name) => count + process.listenerCount(name), resources.length);
}
