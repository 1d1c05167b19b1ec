// A least-squares fit of a damped oscillation. Put your own model and measurements in place of these.

function model([amplitude, decay, frequency, offset]: number[], t: number): number {
  return amplitude * Math.exp(-decay * t) * Math.cos(frequency * t) + offset;
}

// Made-up measurements: the model at (2.5, 0.4, 3, 0.5), with a small disturbance.
const measurements = Array.from({ length: 200 }, (_, i) => {
  const t = i / 25;
  return { t, y: model([2.5, 0.4, 3, 0.5], t) + 0.02 * Math.sin(i * i) };
});

export const x0 = [1, 1, 2.5, 0];

export function f(parameters: number[]): number {
  let sum = 0;
  for (const { t, y } of measurements) sum += (model(parameters, t) - y) ** 2;
  return sum;
}
