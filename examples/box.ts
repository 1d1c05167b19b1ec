// Named variables and bounds: the box for a litre that takes the least card, and is low enough for a letter slot.
// Lengths are in centimetres. Without the upper bound, the answer is a cube.

export const x0 = { width: 6, height: 2 };
export const bounds = { width: [1, 50], height: [0.5, 4] };

export function f({ width, height }: typeof x0): number {
  const depth = 1000 / (width * height);
  return 2 * (width * height + width * depth + height * depth);
}
