// Figures as files, for the command line and the editor. What draws them is loaded on first use.
import { InputError } from '../../base/errors';
import type { StoredExperiment } from '../../experiment/types';
import { requireBuilt } from '../../loader/compile/built';
import type * as Bundle from './files/bundle';
import type { Figure, FigureKind } from './types';

export { FIGURE_KINDS, type FigureKind } from './types';
export type FigureFormat = 'svg' | 'pdf';

const bundleIn = (distFolder: string): typeof Bundle => requireBuilt(distFolder, 'figures');

/** With no kind, the figure that the panel leads with. Throws an InputError for a kind that the runs cannot give. */
export async function renderFigure(
  distFolder: string,
  experiment: Pick<StoredExperiment, 'runs' | 'landscape'>,
  kind: FigureKind | undefined,
  format: FigureFormat,
  quantity?: string,
): Promise<Uint8Array> {
  const figure = bundleIn(distFolder).figureOf(experiment, kind, quantity);
  if ('refusal' in figure) throw new InputError(figure.refusal);
  return encodeFigure(distFolder, figure, format);
}

export function encodeFigure(distFolder: string, figure: Figure, format: FigureFormat): Promise<Uint8Array> {
  return bundleIn(distFolder).encode(figure, format, distFolder);
}
