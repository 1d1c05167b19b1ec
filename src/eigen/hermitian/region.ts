/** 1 for the top of the spectrum, −1 for the bottom. */
export type Sign = 1 | -1;

/** Where eigenvalues are sought: from an end of the spectrum inward, or from a target outward. */
export type Region = { sign: Sign; target?: undefined } | { sign?: undefined; target: number };

export const TOP = { sign: 1 } as const;
export const BOTTOM = { sign: -1 } as const;

/**
 * The earlier a search of the region comes to a value, the higher. Around a target t it is |t| − |value − t|, in a form
 * that keeps the value's digits however far away t is.
 */
export function heightIn({ sign, target }: Region, value: number): number {
  if (sign) return sign * value;
  const along = target < 0 ? -value : value;
  return Math.min(along, 2 * Math.abs(target) - along);
}

/** The values around a target that are above a height. There are none if `low` is not below `high`. */
export function windowAbove(target: number, height: number): [low: number, high: number] {
  const far = 2 * Math.abs(target) - height;
  return target < 0 ? [-far, -height] : [height, far];
}
