/** Turns calls that would end the run's thread, or the whole editor, into errors at the caller's line. */
export function guardProcess(onUncaught: (error: unknown) => void): void {
  // Without a listener Node would call process.exit itself, and an error thrown from there aborts the process.
  process.on('uncaughtException', onUncaught);
  const refuse = (name: string): never => {
    throw new Error(
      `process.${name}() was called, which an objective may not do. Return NaN to reject a point, or throw an error`,
    );
  };
  const kill = process.kill.bind(process);
  process.exit = () => refuse('exit');
  process.abort = () => refuse('abort');
  // Ids of 0 and below name groups of processes, which the editor may be in.
  process.kill = (id, signal) =>
    id <= 0 || id === process.pid || id === process.ppid ? refuse('kill') : kill(id, signal);
}
