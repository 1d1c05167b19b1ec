// What the user asked for. Unlike a request, a job holds no file text and no settings, so it can be run again.
import { basename } from 'node:path';
import type { Method, Options } from '../../base/options';
import type { Start, StoredRun } from '../../experiment/types';
import type { SuiteRequest } from '../../run/protocol';

export interface ObjectiveJob {
  kind: 'minimize';
  path: string;
  exportName?: string;
  start?: Start;
  overrides: Options;
}

export interface MatrixJob {
  kind: 'eig';
  path: string;
  overrides: Options;
}

export type SuiteJob = Omit<SuiteRequest, 'settings'> & { overrides: Options };
export type FileJob = ObjectiveJob | MatrixJob;
export type Job = FileJob | SuiteJob;

export function isMatrixPath(path: string): boolean {
  return /\.mtx(\.gz)?$/i.test(path);
}

export function withOptions<J extends Job>(job: J, options: Options): J {
  return { ...job, overrides: { ...job.overrides, ...options } };
}

export function comparison(job: FileJob, methods: Method[]): FileJob[] {
  const applicable = methods.filter((method) => job.kind === 'eig' || method !== 'krylov');
  return applicable.map((method) => withOptions(job, { method }));
}

export function memorySweep(job: FileJob, sizes: number[]): FileJob[] {
  return sizes.map((memory) => withOptions(job, { memory }));
}

/** `count` runs with consecutive seeds. A matrix's start is random anyway; an objective's is scattered. */
export function multiStart(job: FileJob, count: number, firstSeed: number): FileJob[] {
  const base = job.kind === 'minimize' ? { ...job, start: { ...job.start, scattered: true } } : job;
  return Array.from({ length: count }, (_, k) => withOptions(base, { seed: (firstSeed + k) % 2 ** 32 }));
}

/** The job that repeats a stored run. A suite's rows do not say enough to repeat it. */
export function jobOf({ input, options, start, matrix, outcome }: StoredRun): FileJob | undefined {
  if (outcome.kind === 'suite' || input.path === '') return undefined;
  return matrix || outcome.kind === 'eigenvalue' || isMatrixPath(input.path)
    ? { kind: 'eig', path: input.path, overrides: options }
    : { kind: 'minimize', path: input.path, exportName: input.exportName, start, overrides: options };
}

export function titleOf(jobs: Job[]): string {
  const paths = new Set(jobs.flatMap((job) => (job.kind === 'suite' ? [] : [job.path])));
  if (paths.size === 0) return 'Benchmark suite';
  return paths.size === 1 ? basename([...paths][0]) : `${paths.size} matrices`;
}
