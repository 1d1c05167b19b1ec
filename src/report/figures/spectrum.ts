// Several eigenvalues: where they lie, how each converged, and one's vector.
import { brief, counted } from '../../base/format';
import { grouped } from '../numbers';
import { decadesAxis, extent, fittingAxis, linearAxis } from './axes';
import type { Spectrum, VectorPicture } from './spectrum-picture';
import { line, points } from './style';
import { take } from './thin';
import type { Axis, Figure, Mark } from './types';

const HEIGHT: Figure['height'] = [170, 240];
/** A vector with no more entries than this gets a dot on each. */
const DOTTED_ENTRIES = 40;

const counting = (title: string, last: number): Axis => ({ title, from: 0.5, to: last + 0.5, whole: true });

/** Real values against their number, and complex ones in the plane. A point's id is the value's index. */
export function spectrumFigure({ symbol, real, imaginary }: Spectrum, selected?: number): Figure {
  const [x, y] = imaginary ? [real, imaginary] : [real.map((_, i) => i + 1), real];
  const marks = [points(x, y, { ink: 0, hollow: true, size: 3.25, ids: [...real.keys()] })];
  if (selected !== undefined) marks.push(points([x[selected]], [y[selected]], { ink: 1, size: 4.25 }));
  const { low, high } = extent(real);
  const where = imaginary ? ' in the complex plane, with real parts' : '';
  return {
    summary: `Spectrum: ${counted(real.length, 'value')}${where} from ${brief(low)} to ${brief(high)}.`,
    x: imaginary ? linearAxis(`Re ${symbol}`, real) : counting('Number', real.length),
    plots: [{ y: imaginary ? linearAxis(`Im ${symbol}`, [0], imaginary) : fittingAxis(symbol, real), marks }],
    height: HEIGHT,
  };
}

/** The selected value's curve is drawn last, in the colour that marks it in the spectrum. */
export function residualsFigure(convergence: NonNullable<Spectrum['convergence']>, selected: number): Figure {
  const chosen = convergence[selected];
  const marks = [...convergence.filter((curve) => curve !== chosen), chosen].flatMap((curve): Mark[] => {
    const { products, residuals } = curve;
    const ink = curve === chosen ? 1 : 0;
    return [
      line(products, residuals, { ink, width: curve === chosen ? 2.5 : 1.25 }),
      points(products.slice(-1), residuals.slice(-1), { ink, size: 3.5 }),
    ];
  });
  const most = extent(...convergence.map(({ products }) => products)).high;
  return {
    summary:
      `Estimated relative errors against products. Value ${selected + 1} reaches ${brief(chosen.residuals.at(-1) ?? NaN)} ` +
      `after ${grouped(chosen.products.at(-1))}.`,
    x: { title: 'Matrix products', from: 0, to: Math.max(most, 1), whole: true },
    plots: [
      { y: decadesAxis('Estimated relative error', ...convergence.map(({ residuals }) => residuals)), marks },
    ],
    height: HEIGHT,
  };
}

export function vectorFigure({ complex, rows, entries, largest }: VectorPicture, index: number): Figure {
  const dotted = [...rows.keys()].filter(
    (i) => rows.length <= DOTTED_ENTRIES || largest.some(({ row }) => row === rows[i]),
  );
  const marks = [
    line(rows, entries, { ink: 0 }),
    points(take(rows, dotted), take(entries, dotted), { ink: 0, hollow: true, size: 3.25 }),
  ];
  return {
    summary: `Vector ${index + 1}, entry by entry.`,
    x: counting('Row', rows.at(-1) ?? 0),
    plots: [{ y: linearAxis(complex ? 'Modulus' : 'Entry', [0], entries), marks }],
    height: HEIGHT,
  };
}
