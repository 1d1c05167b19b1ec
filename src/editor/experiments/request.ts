// What the user asked for. File text and settings are added when it runs (inputs.ts), so it can be run again.
import { basename } from 'node:path';
import type { Method, Options } from '../../base/options';
import type { Start, StoredRun } from '../../experiment/types';
import type { RunRequest } from '../../run/protocol';

export interface ObjectiveRequest {
  kind: 'minimize';
  path: string;
  exportName?: string;
  start?: Start;
  overrides: Options;
}

export interface MatrixRequest {
  kind: 'eig';
  path: string;
  /** The path of M in K x = λ M x. */
  mass?: string;
  overrides: Options;
}

export type SuiteRequest = Omit<Extract<RunRequest, { kind: 'suite' }>, 'settings'> & { overrides: Options };
export type FileRequest = ObjectiveRequest | MatrixRequest;
export type Request = FileRequest | SuiteRequest;

export function isMatrixPath(path: string): boolean {
  return /\.mtx(\.gz)?$/i.test(path);
}

export function withOptions<R extends Request>(request: R, options: Options): R {
  return { ...request, overrides: { ...request.overrides, ...options } };
}

export function comparison(request: FileRequest, methods: Method[]): FileRequest[] {
  const applicable = methods.filter((method) => request.kind === 'eig' || method !== 'krylov');
  return applicable.map((method) => withOptions(request, { method }));
}

export function memorySweep(request: FileRequest, sizes: number[]): FileRequest[] {
  return sizes.map((memory) => withOptions(request, { memory }));
}

/** `count` runs with consecutive seeds. A matrix's start is random anyway; an objective's is drawn as a restart is. */
export function multiStart(request: FileRequest, count: number, firstSeed: number): FileRequest[] {
  const base =
    request.kind === 'minimize' ? { ...request, start: { ...request.start, scattered: true } } : request;
  return Array.from({ length: count }, (_, k) => withOptions(base, { seed: (firstSeed + k) % 2 ** 32 }));
}

/** The request that repeats a stored run. A suite's rows do not say enough to repeat it. */
export function requestOf({ input, options, start, matrix, outcome }: StoredRun): FileRequest | undefined {
  if (outcome.kind === 'suite' || input.path === '') return undefined;
  return matrix || outcome.kind === 'eigenvalue' || isMatrixPath(input.path)
    ? { kind: 'eig', path: input.path, mass: input.mass, overrides: options }
    : { kind: 'minimize', path: input.path, exportName: input.exportName, start, overrides: options };
}

export function titleOf(requests: Request[]): string {
  const paths = new Set(requests.flatMap((request) => (request.kind === 'suite' ? [] : [request.path])));
  if (paths.size === 0) return 'Benchmark suite';
  return paths.size === 1 ? basename([...paths][0]) : `${paths.size} matrices`;
}
