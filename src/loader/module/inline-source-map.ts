import { pathToFileURL } from 'node:url';
import type { CompiledFile } from '../types';

/** The same objective with its source map in its code, where a debugger finds it. */
export function withInlineSourceMap(compiled: CompiledFile): CompiledFile {
  const map = JSON.parse(compiled.sourceMap) as { sources: string[] };
  const sources = map.sources.map((path) => path && pathToFileURL(path).href);
  const encoded = Buffer.from(JSON.stringify({ ...map, sources })).toString('base64');
  return {
    ...compiled,
    code: `${compiled.code}\n//# sourceMappingURL=data:application/json;base64,${encoded}`,
  };
}
