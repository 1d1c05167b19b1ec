/** What data are read with. Install `@types/node` for the types of the rest. */
declare const fs: {
  readFileSync(path: string | URL, encoding: string | { encoding: string }): string;
  readFileSync(path: string | URL): Uint8Array & { toString(encoding?: string): string };
  existsSync(path: string | URL): boolean;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as TypeScript treats a module without types
  [other: string]: any;
};
export = fs;
