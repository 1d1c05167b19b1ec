// A least-squares fit of a damped oscillation. Put your own model and measurements in place of these.

export const x0 = { amplitude: 1, decay: 1, frequency: 2.5, offset: 0 };

export function model(t: number, { amplitude, decay, frequency, offset }: typeof x0): number {
  return amplitude * Math.exp(-decay * t) * Math.cos(frequency * t) + offset;
}

// Made-up measurements: the model with a small disturbance.
// To read yours from a file: export const data = { file: './measured.csv', x: 'time', y: 'signal' };
const truth = { amplitude: 2.5, decay: 0.4, frequency: 3, offset: 0.5 };
const times = Array.from({ length: 200 }, (_, i) => i / 25);
export const data = { x: times, y: times.map((t, i) => model(t, truth) + 0.02 * Math.sin(i * i)) };
