import { createHash } from 'node:crypto';
import type { Options } from '../../base/options';
import { effectiveOptions, resolveMatrixOptions, unusedOptionWarnings } from '../../base/resolve-options';
import { solveEigenproblem } from '../../eigen/solve';
import type { EigenObserver, EigenResult } from '../../eigen/types';
import type { Outcome } from '../../experiment/types';
import { ReadCancelled, readMatrix } from '../../matrix/read';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { mergeOptions, type EigenJob, type MatrixFile } from '../job';
import type { Host } from './host';
import { methodOf } from './method-job';

const PROGRESS_MS = 100;

export async function solveMatrix(job: EigenJob, host: Host): Promise<Outcome> {
  const cancelled = (): boolean => host.channel.stopRequested;
  const hash = job.describe ? createHash('sha256') : undefined;
  const began = performance.now();
  let reported = began;
  const method = await methodOf(job);
  const merged = { ...method?.defaults, ...mergeOptions(job, method?.options) };
  const options = method?.onMatrix(merged) ?? merged;
  const inUse = (given: Options): Options => method?.inUse(given) ?? given;
  // One hash covers both files of a pair.
  const read = (file: MatrixFile, activity: string): Promise<SparseMatrix> =>
    readMatrix(file.contents ?? file.path, {
      name: file.path,
      threads: options.threads,
      onBytes: hash && ((bytes) => void hash.update(bytes)),
      cancelled,
      onProgress(fraction) {
        if (performance.now() - reported < PROGRESS_MS) return;
        reported = performance.now();
        host.emit({ kind: 'progress', activity, fraction });
      },
    });

  try {
    const mass = job.mass && (await read(job.mass, 'Reading the mass matrix'));
    const geometric = job.geometric && (await read(job.geometric, 'Reading the geometric stiffness'));
    // The solve takes over the threads of the last read.
    const matrix = await read(job, 'Reading the matrix');
    const readSeconds = (performance.now() - began) / 1000;
    host.emit({
      kind: 'started',
      options: effectiveOptions(inUse(resolveMatrixOptions(options)), 'matrix'),
      hash: hash?.digest('hex'),
      matrix: matrix.summary(job.describe),
    });
    const observer: EigenObserver = {
      cancelled,
      onIteration: (record) => host.channel.write(record, NaN, NaN),
      onUnchecked: (unchecked) => host.emit({ kind: 'unchecked', result: { ...unchecked, readSeconds } }),
    };
    const solve = (): EigenResult =>
      solveEigenproblem(matrix, options, observer, { mass, geometric }, method);
    const result = await (method?.journal.complete(solve) ?? solve());
    const warnings = [
      ...unusedOptionWarnings(inUse(job.overrides ?? {}), options, 'matrix'),
      ...(method ? [...method.idleOptions(job.overrides), ...method.warnings] : []),
      ...result.warnings,
    ];
    return { kind: 'eigenvalue', result: { ...result, warnings, readSeconds } };
  } catch (error) {
    if (!(error instanceof ReadCancelled)) throw error;
    return {
      kind: 'none',
      reason: 'cancelled',
      message: 'Stopped on request, while the matrix was being read.',
    };
  }
}
