import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

type Opener = (path: unknown, ...rest: unknown[]) => unknown;

/** Tells of each file that any code in this thread opens to read. */
export function watchReads(onRead: (path: string) => void): void {
  const watch = (module: object, name: string): void => {
    const original = Reflect.get(module, name) as Opener;
    const watched: Opener = (path, ...rest) => {
      const isForWriting =
        name.startsWith('open') &&
        (typeof rest[0] === 'number' ? rest[0] & 3 : /[wa]/.test(typeof rest[0] === 'string' ? rest[0] : ''));
      if (path instanceof URL && path.protocol === 'file:') onRead(fileURLToPath(path));
      else if ((typeof path === 'string' || Buffer.isBuffer(path)) && !isForWriting)
        onRead(resolve(String(path)));
      return original(path, ...rest);
    };
    Reflect.set(module, name, watched);
  };
  for (const name of ['readFile', 'open']) {
    watch(fs, name);
    watch(fs, `${name}Sync`);
    watch(fs.promises, name);
  }
  syncBuiltinESMExports();
}
