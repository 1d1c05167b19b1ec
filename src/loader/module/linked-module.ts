import type { Members } from '../types';

type Setter = (value: unknown) => void;

/** A module as its importers see it. It pushes each export into their variables, so reading one costs nothing. */
export class LinkedModule {
  /** What `import *` gives. */
  readonly namespace: Members = {};
  private readonly setters = new Map<string, Setter[]>();
  private readonly reexporters: LinkedModule[] = [];

  /** `exported` are the names that an ES module declares itself. */
  constructor(private readonly exported: string[] = []) {
    for (const name of exported) this.namespace[name] = undefined;
  }

  /** Calls `setter` with an export, and again whenever that changes. */
  bind(name: string, setter: Setter): void {
    if (name === '*') return setter(this.namespace);
    this.setters.set(name, [...(this.setters.get(name) ?? []), setter]);
    if (Object.hasOwn(this.namespace, name)) setter(this.namespace[name]);
  }

  /** `export * from source` */
  reexport(source: LinkedModule): void {
    source.reexporters.push(this);
    for (const [name, value] of Object.entries(source.namespace)) this.inherit(name, value);
  }

  publish(name: string, value: unknown): void {
    // This also ends a cycle of re-exports.
    if (Object.hasOwn(this.namespace, name) && Object.is(this.namespace[name], value)) return;
    this.namespace[name] = value;
    this.notify(name, value);
  }

  /** Takes `module.exports` as the default export, and its properties as named ones. TypeScript unwraps a compiled ES module. */
  publishCommonJs(exports: unknown, asNode: boolean): void {
    const members = Object(exports) as Members;
    const hasNames = members === exports && !Array.isArray(exports);
    for (const name of hasNames ? Object.getOwnPropertyNames(members) : []) {
      if (name === 'default' || Object.hasOwn(this.namespace, name)) continue;
      const enumerable = Object.prototype.propertyIsEnumerable.call(members, name);
      Object.defineProperty(this.namespace, name, { get: () => members[name], enumerable });
    }
    this.publish(
      'default',
      !asNode && members.__esModule && 'default' in members ? members.default : exports,
    );
    // Only what is asked for is read: a getter may load more code, or warn.
    const wanted = [
      ...this.setters.keys(),
      ...(this.reexporters.length > 0 ? Object.keys(this.namespace) : []),
    ];
    for (const name of wanted.filter((each) => each !== 'default')) {
      this.notify(name, members[name]);
      this.observe(members, name);
    }
  }

  /** Follows later assignments to an exported value. Functions stay as they are, which keeps their calls fast. */
  private observe(members: Members, name: string): void {
    const own = Object.getOwnPropertyDescriptor(members, name);
    let value: unknown = own?.value;
    if (!own?.writable || typeof value === 'function') return;
    const set = (next: unknown): void => this.notify(name, (value = next));
    Reflect.defineProperty(members, name, { get: () => value, set });
  }

  private inherit(name: string, value: unknown): void {
    if (name !== 'default' && !this.exported.includes(name)) this.publish(name, value);
  }

  private notify(name: string, value: unknown): void {
    for (const setter of this.setters.get(name) ?? []) setter(value);
    for (const module of this.reexporters) module.inherit(name, value);
  }
}
