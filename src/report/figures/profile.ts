// The share of problems that each method solves: within a factor of the best, or within a number of evaluations.
import { brief } from '../../base/format';
import type { Profile } from '../comparison/profiles';
import { extent } from './axes';
import { line, points, seriesStyle } from './style';
import type { Axis, Figure, Mark } from './types';

export const MEASURES = { evaluations: 'Evaluations', iterations: 'Iterations', seconds: 'Time' };

const percent = (share = 0): string => `${Math.round(100 * share)}%`;

/** A little beyond both ends, to keep a curve at 0 or 100% clear of the frame. */
const SHARE: Axis = {
  title: 'Problems solved',
  from: -0.02,
  to: 1.03,
  ticks: [0, 0.25, 0.5, 0.75, 1].map((value) => ({ value, label: percent(value) })),
};
/** Of the axis, past the last step, so that it can be seen. */
const BEYOND = 1.05;
/** Along each curve. They tell curves apart in grey, also where these coincide. */
const MARKERS = 5;

/** Dolan and Moré's performance profiles. */
export function profileFigure(profiles: Profile[], measure: keyof typeof MEASURES): Figure {
  const to = BEYOND * Math.log10(largestRatio(profiles));
  const doublings = Array.from({ length: Math.ceil(to / Math.log10(2)) }, (_, k) => 2 ** k);
  const ticks = (doublings.length > 2 ? doublings : [1, 1.25, 1.5, 2, 3]).map((value) => ({
    value,
    label: `${value < 1e5 ? value : brief(value)}×`,
  }));
  const lines = profiles.map(
    (profile) =>
      `${profile.label} is best on ${percent(shareAt(profile, 1))} of the problems and solves ${percent(shareAt(profile, Infinity))}.`,
  );
  return stepsFigure(
    profiles,
    { title: `${MEASURES[measure]}, relative to the best`, from: 0, to, log: true, ticks },
    [`Performance profiles by ${MEASURES[measure].toLowerCase()}.`, ...lines],
  );
}

/** Moré and Wild's data profiles. */
export function dataProfileFigure(profiles: Profile[]): Figure {
  const x = {
    title: 'Evaluations',
    from: 0,
    to: Math.max(1, BEYOND * Math.log10(largestRatio(profiles))),
    log: true,
  };
  const lines = profiles.map((profile) => {
    const share = shareAt(profile, Infinity);
    const needed = profile.points.find((point) => point.share === share)?.ratio ?? 0;
    return `${profile.label} solves ${percent(share)} of the problems within ${brief(needed)} evaluations.`;
  });
  return stepsFigure(profiles, x, ['Data profiles.', ...lines]);
}

function largestRatio(profiles: Profile[]): number {
  return extent([2], ...profiles.map((profile) => profile.points.map(({ ratio }) => ratio))).high;
}

function shareAt(profile: Profile, most: number): number {
  return profile.points.findLast(({ ratio }) => ratio <= most)?.share ?? 0;
}

function stepsFigure(profiles: Profile[], x: Axis, summary: string[]): Figure {
  const marks = profiles.flatMap((profile, series): Mark[] => {
    const style = { ...seriesStyle(series), label: profile.label };
    const steps = profile.points;
    const corners = steps.flatMap(({ ratio }, i) => [ratio, steps[i + 1]?.ratio ?? 10 ** x.to]);
    const marked = Array.from(
      { length: MARKERS },
      (_, k) => 10 ** ((x.to * (k + (series + 0.5) / profiles.length)) / MARKERS),
    );
    return [
      line(
        corners,
        steps.flatMap(({ share }) => [share, share]),
        { ...style, width: 1.75 },
      ),
      points(
        marked,
        marked.map((ratio) => shareAt(profile, ratio)),
        { ...style, size: 3.25 },
      ),
    ];
  });
  return { summary: summary.join(' '), x, plots: [{ y: SHARE, marks }], height: [190, 270] };
}
