import type { Outcome } from '../../experiment/types';
import { fitPicture, type FitPicture } from './fit-picture';
import { spectrumPicture, type Spectrum } from './spectrum-picture';

/** What figures show of a result. These are large, so the panel is sent them once for each result. */
export interface Pictures {
  fit?: FitPicture;
  spectrum?: Spectrum;
}

export function picturesOf(outcome: Outcome | undefined): Pictures {
  if (outcome?.kind === 'eigenvalue') return { spectrum: spectrumPicture(outcome.result) };
  return outcome?.kind === 'minimum' && outcome.result.plot ? { fit: fitPicture(outcome.result.plot) } : {};
}
