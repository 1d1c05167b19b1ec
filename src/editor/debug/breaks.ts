// Steers the debugger from inside the process that it debugs, through a second session of V8's inspector.
import { Session } from 'node:inspector';

const session = new Session();
session.connect();

/** Runs `call` with breakpoints and exceptions ignored. Only the inspector's own evaluation can do that. */
export function withoutBreaks<T>(call: () => T): T {
  let answer: { value: T } | { thrown: unknown } | undefined;
  const run = (): void => {
    try {
      answer = { value: call() };
    } catch (thrown) {
      answer = { thrown };
    }
  };
  Object.assign(globalThis, { __withoutBreaks: run });
  session.post('Runtime.evaluate', { expression: '__withoutBreaks()', disableBreaks: true, silent: true });
  Reflect.deleteProperty(globalThis, '__withoutBreaks');
  if (!answer) return call();
  if ('thrown' in answer) throw answer.thrown;
  return answer.value;
}

/** Pauses on entering the next function outside the launch configuration's `skipFiles`. */
export function pauseInNextCall(): void {
  session.post('Debugger.enable');
  // V8 skips a script only if every session does, so skipping all here leaves the choice to the editor's.
  session.post('Debugger.setBlackboxPatterns', { patterns: ['.*'] });
  session.post('Debugger.pause');
}
