// The DMN problems: 33 Lorentzian peaks fitted to measurements, which are not ours to ship.
import { readFileSync } from 'node:fs';
import { InputError } from '../../base/errors';
import type { Instance } from '../definition';

const PEAKS = 33;

interface Measurements {
  t: number[];
  y: number[];
  x0: number[];
  /** The peaks' centres, where they are not variables. */
  position?: number[];
}

/** The variables are each peak's weight and width, and its centre too if n allows three a peak. */
export function diffractionFit(file: string, n: number): Instance {
  const perPeak = n / PEAKS;
  const { t, y, x0, position } = readMeasurements(file, n);
  const [offsets, inverses] = [new Float64Array(PEAKS), new Float64Array(PEAKS)];
  return {
    x0,
    evaluate(x, g) {
      let f = 0;
      for (let i = 0; i < t.length; i++) {
        let model = 0;
        for (let j = 0, at = 0; j < PEAKS; j++, at += perPeak) {
          offsets[j] = t[i] - (position ? position[j] : x[at + 2]);
          inverses[j] = 1 / (offsets[j] ** 2 + x[at + 1] ** 2);
          model += x[at] * x[at + 1] * inverses[j];
        }
        const r = model / Math.PI - y[i];
        f += r * r;
        for (let j = 0, at = 0; j < PEAKS; j++, at += perPeak) {
          const width = x[at + 1];
          const common = (2 / Math.PI) * r * inverses[j];
          g[at] += common * width;
          g[at + 1] += common * x[at] * (1 - 2 * width * width * inverses[j]);
          if (!position) g[at + 2] += 2 * common * x[at] * width * offsets[j] * inverses[j];
        }
      }
      return f;
    },
  };
}

function readMeasurements(file: string, n: number): Measurements {
  let data: Partial<Record<keyof Measurements, unknown>> | null;
  try {
    data = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as typeof data;
  } catch (error) {
    throw new InputError(`Cannot read the measurements in ${file}: ${(error as Error).message}`);
  }
  const numbers = (name: keyof Measurements, count?: number): number[] => {
    const list = data?.[name];
    if (Array.isArray(list) && list.every(Number.isFinite) && list.length === (count ?? list.length))
      return list as number[];
    throw new InputError(
      `In ${file}, "${name}" must be a list of ${count === undefined ? '' : `${count} `}numbers.`,
    );
  };
  const t = numbers('t');
  return {
    t,
    y: numbers('y', t.length),
    x0: numbers('x0', n),
    position: n === 2 * PEAKS ? numbers('position', PEAKS) : undefined,
  };
}
