import type { Debugger } from 'node:inspector';
import { createRequire } from 'node:module';
import { types } from 'node:util';

const KEY = 'aggmbfgs.generator';

/**
 * Where in its script a generator is suspended. It is on no stack, so only the inspector can tell.
 * The session is within the thread, opens no port, and answers at once.
 */
export function placeOfGenerator(generator: unknown): Debugger.Location | undefined {
  if (!types.isGeneratorObject(generator) || !process.features.inspector) return undefined;
  const { Session } = createRequire(process.execPath)('node:inspector') as typeof import('node:inspector');
  const session = new Session();
  let place: Debugger.Location | undefined;
  Reflect.set(globalThis, Symbol.for(KEY), generator);
  session.connect();
  session.post('Runtime.evaluate', { expression: `globalThis[Symbol.for("${KEY}")]` }, (_, found) =>
    session.post(
      'Runtime.getProperties',
      { objectId: found.result.objectId!, ownProperties: true },
      (_, all) => {
        const property = all.internalProperties?.find(({ name }) => name === '[[GeneratorLocation]]');
        place = property?.value?.value as Debugger.Location | undefined;
      },
    ),
  );
  session.disconnect();
  Reflect.deleteProperty(globalThis, Symbol.for(KEY));
  return place;
}
