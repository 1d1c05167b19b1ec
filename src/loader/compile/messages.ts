import type { SourceLocation } from '../../base/errors';
import type { CompiledObjective, ObjectiveSource } from '../../objective/types';

export interface CompileRequest {
  id: number;
  source: ObjectiveSource;
}

export type CompileReply = { id: number } & (
  | { kind: 'compiled'; compiled: CompiledObjective }
  | { kind: 'refused'; message: string; location?: SourceLocation }
);
