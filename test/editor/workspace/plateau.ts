// Flat, but for a dip at 1.
export const x0 = { depth: 40 };
export const f = ({ depth }: typeof x0) => 1 - Math.exp(-((depth - 1) ** 2));
