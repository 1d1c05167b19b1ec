import type { Profile } from '../../src/shared/engine';
import type { Drawing } from './figure';
import { doublings, extent, type Scale } from './scale';
import { seriesStyle, type Theme } from './theme';

const SHARE: Scale = {
  place: (share) => share,
  min: 0,
  // Keeps a curve at 100% clear of the frame.
  max: 1.02,
  ticks: [0, 0.25, 0.5, 0.75, 1],
  label: (share) => `${100 * share}%`,
};

/** Dolan and Moré's profile: the share of problems that each solver solves within a factor of the best. */
export function profileDrawing(profiles: Profile[], measure: string, theme: Theme): Drawing {
  const scale = doublings(
    Math.max(1, extent(profiles.flatMap(({ points }) => points.map(({ ratio }) => ratio))).high),
  );
  return {
    x: { title: `${measure}, relative to the best solver`, scale },
    y: { title: 'Problems solved', scale: SHARE },
    legend: true,
    height: 260,
    curves: profiles.map(({ label, points }, index) => {
      const steps = points
        .filter(({ ratio }) => Number.isFinite(ratio))
        .map(({ ratio, share }) => ({ x: scale.place(ratio), y: share }));
      return {
        label,
        style: seriesStyle(index, theme),
        stepped: true,
        bold: true,
        points: [
          ...(steps[0]?.x === 0 ? [] : [{ x: 0, y: 0 }]),
          ...steps,
          { x: scale.max ?? 1, y: steps.at(-1)?.y ?? 0 },
        ],
      };
    }),
  };
}

export function describeProfiles(profiles: Profile[], measure: string): string {
  const percent = (share = 0): string => `${Math.round(100 * share)}%`;
  const lines = profiles.map(({ label, points }) => {
    const best = points.findLast(({ ratio }) => ratio <= 1)?.share;
    return `${label} is best on ${percent(best)} of the problems and solves ${percent(points.at(-1)?.share)}.`;
  });
  return [`Performance profiles by ${measure.toLowerCase()}.`, ...lines].join(' ');
}
