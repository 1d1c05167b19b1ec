// Newton's law of cooling, fitted to a data file. Right-click cooling.csv to fit another curve to it.
export const data = { file: './cooling.csv', x: 'minutes', y: 'temperature', sigma: 'error' };

export const x0 = { room: 20, excess: 50, timeConstant: 10 };

export function model(t: number, { room, excess, timeConstant }: typeof x0): number {
  return room + excess * Math.exp(-t / timeConstant);
}
