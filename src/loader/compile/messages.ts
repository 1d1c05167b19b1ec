import type { SourceLocation } from '../../base/errors';
import type { CompiledFile, FileSource } from '../types';

export interface CompileRequest {
  id: number;
  source: FileSource;
}

export type CompileReply = { id: number } & (
  | { kind: 'compiled'; compiled: CompiledFile }
  | { kind: 'refused'; message: string; location?: SourceLocation }
);
