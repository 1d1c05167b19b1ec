import { createHash } from 'node:crypto';
import { solveEigenproblem } from '../../eigen/solve';
import type { Outcome } from '../../experiment/types';
import { ReadCancelled, readMatrix } from '../../matrix/read';
import { mergeOptions } from '../job';
import type { EigenRequest } from '../protocol';
import type { Host } from './host';

const PROGRESS_MS = 100;

export async function solveMatrix(request: EigenRequest, host: Host): Promise<Outcome> {
  const cancelled = (): boolean => host.channel.stopRequested;
  const hash = request.describe ? createHash('sha256') : undefined;
  const began = performance.now();
  let reported = began;
  const onProgress = (fraction: number): void => {
    if (performance.now() - reported < PROGRESS_MS) return;
    reported = performance.now();
    host.emit({ kind: 'progress', activity: 'Reading the matrix', fraction });
  };

  try {
    const onBytes = hash && ((bytes: Uint8Array): void => void hash.update(bytes));
    const matrix = await readMatrix(request.contents ?? request.path, {
      name: request.path,
      onProgress,
      onBytes,
      cancelled,
    });
    const readSeconds = (performance.now() - began) / 1000;
    const options = mergeOptions(request);
    host.emit({
      kind: 'started',
      options,
      hash: hash?.digest('hex'),
      matrix: matrix.summary(request.describe),
    });
    const result = solveEigenproblem(matrix, options, {
      cancelled,
      onIteration: (record) => host.channel.write(record, NaN, NaN),
      onUnchecked: (unchecked) => host.emit({ kind: 'unchecked', result: { ...unchecked, readSeconds } }),
    });
    return { kind: 'eigenvalue', result: { ...result, readSeconds } };
  } catch (error) {
    if (!(error instanceof ReadCancelled)) throw error;
    return {
      kind: 'none',
      reason: 'cancelled',
      message: 'Stopped on request, while the matrix was being read.',
    };
  }
}
