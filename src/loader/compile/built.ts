import { createRequire } from 'node:module';
import { join } from 'node:path';

/** Loads a package that is built to a file of its own, because few objectives need it. */
export function requireBuilt<Package>(distFolder: string, name: string): Package {
  const path = join(distFolder, `${name}.js`);
  return createRequire(path)(path) as Package;
}
