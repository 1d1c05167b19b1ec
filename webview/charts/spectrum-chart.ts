// Several eigenvalues: where they lie, how each converged, and one's vector.
import type { Point } from 'chart.js';
import type { Spectrum, VectorPicture } from '../../src/shared/pictures';
import { pixelsOf, type Axis, type Drawing } from './figure';
import { drawEnd, drawHollow } from './marks';
import { extent, fitted, LINEAR, logarithmic, padded } from './scale';
import { seriesStyle, type Theme } from './theme';

const HEIGHT = 220;
/** A vector with no more entries than this gets a dot on each. */
const DOTTED_ENTRIES = 40;

/** Real values against their number, and complex ones in the plane. */
export function spectrumDrawing(spectrum: Spectrum, selected: number, theme: Theme): Drawing {
  const { x, y, points } = placeSpectrum(spectrum);
  return {
    x,
    y,
    curves: [],
    legend: false,
    height: HEIGHT,
    paintOver(chart) {
      for (const point of points)
        drawHollow(chart.ctx, ...pixelsOf(chart, point), 'circle', theme.series[0], theme);
      drawEnd(chart.ctx, ...pixelsOf(chart, points[selected]), { ...seriesStyle(1, theme), shape: 'circle' });
    },
  };
}

export function placeSpectrum({ symbol, real, imaginary }: Spectrum): { x: Axis; y: Axis; points: Point[] } {
  if (imaginary) {
    return {
      x: { title: `Re ${symbol}`, scale: padded(real) },
      y: { title: `Im ${symbol}`, scale: padded([0, ...imaginary]) },
      points: Array.from(real, (x, i) => ({ x, y: imaginary[i] })),
    };
  }
  const scale = fitted([...real]);
  return {
    x: { title: 'Number', scale: { ...LINEAR, min: 0.5, max: real.length + 0.5 }, whole: true, grid: false },
    y: { title: symbol, scale },
    points: Array.from(real, (value, i) => ({ x: i + 1, y: scale.place(value) })),
  };
}

/** The selected value's curve is drawn last, in the colour that marks it in the spectrum. */
export function residualsDrawing(
  { symbol, convergence = [] }: Spectrum,
  selected: number,
  theme: Theme,
): Drawing {
  const scale = logarithmic(convergence.flatMap(({ residuals }) => [...residuals]));
  const most = extent(convergence.map(({ products }) => products.at(-1) ?? 0)).high;
  const curves = convergence
    .map(({ products, residuals }, i) => ({
      label: `${symbol} ${i + 1}`,
      style: { ...seriesStyle(0, theme), colour: theme.series[i === selected ? 1 : 0] },
      points: Array.from(products, (x, k) => ({ x, y: scale.place(residuals[k]) })),
      bold: i === selected,
    }))
    .sort((a, b) => Number(a.bold) - Number(b.bold));
  return {
    x: { title: 'Matrix products', scale: { ...LINEAR, min: 0, max: most || 1 }, whole: true, grid: false },
    y: { title: 'Relative residual', scale },
    curves,
    legend: false,
    height: HEIGHT,
    paintOver(chart) {
      for (const { points, style } of curves) {
        const last = points.at(-1);
        if (last) drawEnd(chart.ctx, ...pixelsOf(chart, last), style);
      }
    },
  };
}

export function vectorDrawing({ complex, rows, entries, largest }: VectorPicture, theme: Theme): Drawing {
  const style = seriesStyle(0, theme);
  const points = Array.from(rows, (x, i) => ({ x, y: entries[i] }));
  const marked = points.filter(({ x }) => largest.some(({ row }) => row === x));
  return {
    x: {
      title: 'Row',
      scale: { ...LINEAR, min: 0.5, max: (rows.at(-1) ?? 0) + 0.5 },
      whole: true,
      grid: false,
    },
    y: { title: complex ? 'Modulus' : 'Entry', scale: padded([0, ...entries]) },
    curves: [{ label: 'Vector', style, points }],
    legend: false,
    height: HEIGHT,
    paintOver(chart) {
      for (const point of points.length <= DOTTED_ENTRIES ? points : marked)
        drawHollow(chart.ctx, ...pixelsOf(chart, point), 'circle', style.colour, theme);
    },
  };
}
