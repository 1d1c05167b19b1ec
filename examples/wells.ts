// A decay in each of four wells, with one rate for all. The numbers are simulated.
export const data = { file: './wells.csv', x: 'minutes', y: 'signal', group: 'well' };

export const x0 = { height: 50, rate: 0.1, floor: 0 };

export const shared = ['rate'];

export function model(t: number, { height, rate, floor }: typeof x0): number {
  return height * Math.exp(-rate * t) + floor;
}
