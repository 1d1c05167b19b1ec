/** A user's file, as they have it now. */
export interface FileSource {
  /** Absolute. Imports resolve from its folder. An untitled file gets a name in the workspace folder. */
  path: string;
  /** Unsaved text by absolute path, for this file and its imports. It wins over the disk. */
  unsaved?: Record<string, string>;
}

/** Values that replace those of a file's top-level constants, by name. */
export type Constants = Record<string, number | boolean | string>;

/** A top-level `const` that is no function or class. */
export interface Constant {
  name: string;
  line: number;
  /** Where it is written as a plain number, boolean or string. */
  value?: Constants[string];
}

export type ImportKind = 'import' | 'require';

/** Modules as JavaScript. */
export interface Script {
  /** Defines each module through the variable `__host` (see module/registry.ts). */
  code: string;
  /** From `code` to the user's files, whose paths are absolute. JSON. */
  sourceMap: string;
  /** The text of JSON and text imports, by path. */
  data: Record<string, string>;
}

/** A file with its imports, as JavaScript. Plain data, so it can pass between threads. */
export interface CompiledFile extends FileSource, Script {
  /** The file's text as it was compiled. */
  text: string;
  /** SHA-256, in hex, of the file and then its imports outside node_modules. */
  hash: string;
  /** All that was read outside node_modules, by absolute path: the file, its imports and its project's settings. */
  files: string[];
  constants: Constant[];
  /** CommonJS files that `code` requires, by path, ready for tracing. It need not have them all. */
  rewritten: Record<string, string | undefined>;
  /** The file has no exports, so all its top-level declarations stand in for them. */
  exportsNothing: boolean;
  /** The exports that the file's own code reads. */
  usedExports: string[];
  /** The built compiler, for imports that show only while the code runs. */
  compilerPath: string;
}

/** A module's exports, by name. */
export type Members = Record<string, unknown>;
