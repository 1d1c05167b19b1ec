import type { RunAction } from '../../src/shared/messages';
import { post } from '../host';
import type { Model } from '../model';

/** A click handler that asks the host to do this with whichever run is selected by then. */
export function actOn(model: Model, action: RunAction): () => void {
  return () => post({ kind: 'act', run: model.selected?.index ?? 0, action });
}
