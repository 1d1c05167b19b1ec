import type { Minimum } from '../solver/types';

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
