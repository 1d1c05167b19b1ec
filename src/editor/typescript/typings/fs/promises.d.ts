/** What data are read with. Install `@types/node` for the types of the rest. */
declare const fs: {
  readFile(path: string | URL, encoding: string | { encoding: string }): Promise<string>;
  readFile(path: string | URL): Promise<Uint8Array & { toString(encoding?: string): string }>;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as TypeScript treats a module without types
  [other: string]: any;
};
export = fs;
