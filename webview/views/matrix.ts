import { brief } from '../../src/base/format';
import type { MatrixSummary } from '../../src/matrix/summary';
import { grouped } from '../../src/report/numbers';
import { editorTheme } from '../charts/theme';
import { element, fill } from '../dom';
import type { Model, View } from '../model';
import { section } from './section';

const PICTURE_SIZE = 160;

/** What the selected run's matrix is, with a picture of where its entries lie. */
export function matrixView(model: Model): View {
  const picture = element('div', { class: 'sparsity' });
  const facts = element('dl');
  const body = element('div', { class: 'matrix' }, picture, element('div', {}, facts));
  const { element: part, note } = section('matrix', 'Matrix', true, body);
  return {
    element: part,
    render() {
      const view = model.selected?.view;
      const matrix = view?.matrix;
      part.hidden = !matrix;
      if (!view || !matrix) return;
      note.textContent = model.charted.length < model.runs.length ? view.label : '';
      const key = [model.experiment?.id, model.selected?.index, editorTheme().series];
      fill(picture, key, () => [sparsityPicture(matrix)]);
      fill(facts, key, () =>
        Object.entries({
          Size: `${grouped(matrix.rows)} × ${grouped(matrix.columns)}`,
          Entries: grouped(matrix.nonzeros),
          Density: `${brief((100 * matrix.nonzeros) / (matrix.rows * matrix.columns || 1))}%`,
          Structure: matrix.structure,
          Field: matrix.field,
        }).flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]),
      );
    },
  };
}

/** One pixel for each cell. Even a single entry is well visible; more make it stronger. */
function sparsityPicture({ sparsity }: MatrixSummary): HTMLElement | undefined {
  if (!sparsity) return undefined;
  const { rows, columns, counts } = sparsity;
  const occupied = counts.filter((count) => count > 0).length;
  const label = `Sparsity pattern: ${grouped(occupied)} of ${rows} by ${columns} blocks hold entries.`;
  const canvas = element('canvas', { width: columns, height: rows, role: 'img', 'aria-label': label });
  const cell = PICTURE_SIZE / Math.max(rows, columns);
  canvas.style.width = `${Math.max(8, cell * columns)}px`;
  canvas.style.height = `${Math.max(8, cell * rows)}px`;
  const pen = canvas.getContext('2d');
  if (!pen) return undefined;
  const most = Math.log1p(counts.reduce((a, b) => Math.max(a, b), 1));
  pen.fillStyle = editorTheme().series[0];
  for (const [index, count] of counts.entries()) {
    pen.globalAlpha = count > 0 ? 0.4 + (0.6 * Math.log1p(count)) / most : 0;
    pen.fillRect(index % columns, Math.floor(index / columns), 1, 1);
  }
  return canvas;
}
