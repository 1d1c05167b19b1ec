import type { Options } from '../base/options';
import type { Minimum, Problem } from '../solver/types';

export type GradientSource = 'supplied' | 'automatic' | 'differences';

export interface MinimizeResult extends Minimum {
  gradientSource: GradientSource;
}

/** An objective file, as the user has it now. */
export interface ObjectiveSource {
  /** Absolute. Imports resolve from its folder. An untitled file gets a name in the workspace folder. */
  path: string;
  /** Unsaved text by absolute path, for this file and its imports. It wins over the disk. */
  unsaved?: Record<string, string>;
}

/** An objective file with its imports, as JavaScript. Plain data, so it can pass between threads. */
export interface CompiledObjective {
  path: string;
  /** The file's text as it was compiled. */
  text: string;
  /** SHA-256, in hex, of the file and then its imports outside node_modules. */
  hash: string;
  /** The body of an async function, which talks to the variable `__host` (see instantiate.ts). */
  code: string;
  /** From `code` to the user's files, whose paths are absolute. JSON. */
  sourceMap: string;
  /** The text of large JSON imports, which `code` asks for by number. */
  data: string[];
  /** CommonJS files that `code` requires, by path, ready for tracing. It need not have them all. */
  rewritten: Record<string, string | undefined>;
}

/** A function to minimise: `f`, with `gradient` if you have it, or `valueAndGradient` in place of both. */
export interface ObjectiveFunctions {
  /** `x` is a fresh array, which the function may keep or change. */
  f?: (x: number[]) => number;
  gradient?: (x: number[]) => ArrayLike<number>;
  /** Fills `g`, which starts as zeros, and returns f. Both arrays are reused between calls. */
  valueAndGradient?: (x: Float64Array, g: Float64Array) => number;
}

/** Read `gradientSource` and `warnings` after the solve: both can change during it. */
export type ObjectiveProblem = Problem & {
  readonly gradientSource: GradientSource;
  readonly warnings: string[];
};

export interface LoadedObjective {
  x0: Float64Array;
  /** The file's own options. */
  options: Options;
  exportName: string;
  /** f alone, with its console output dropped. */
  value(x: Float64Array): number;
  problem(options: Options): ObjectiveProblem;
}
