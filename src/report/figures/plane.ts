import type { Options } from '../../base/options';
import type { MinimizeResult } from '../../objective/types';
import { variableName } from '../../objective/variable-names';
import { toDigits } from '../numbers';

/** What the contour map of two variables shows besides f and the paths. */
export interface Plane {
  names: string[];
  maximize: boolean;
  bounds: { axis: number; side: 'lower' | 'upper'; value: number; holds: boolean; label: string }[];
}

export function planeOf(result: MinimizeResult, { maximize = false }: Options): Plane | undefined {
  const { x, names, bounds, activeBounds } = result;
  if (x.length !== 2) return undefined;
  const edges = x.flatMap((_, axis) =>
    (['lower', 'upper'] as const).flatMap((side) => {
      const value = bounds?.[side][axis] ?? NaN;
      const holds = activeBounds?.some((active) => active.index === axis && active.side === side) ?? false;
      const label = `${variableName(names, axis)} ${side === 'lower' ? '≥' : '≤'} ${toDigits(value, 6)}`;
      return Number.isFinite(value) ? [{ axis, side, value, holds, label }] : [];
    }),
  );
  return { names: x.map((_, axis) => variableName(names, axis)), maximize, bounds: edges };
}
