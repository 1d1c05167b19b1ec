// The panel's page: a model fed by the host, and views that are rendered from it at most once a frame.
import type { Update } from '../src/shared/messages';
import { onThemeChange } from './charts/theme';
import { element } from './dom';
import { post } from './host';
import { Model, type View } from './model';
import { aggregationsView } from './views/aggregations';
import { answerView } from './views/answer';
import { convergenceView } from './views/convergence';
import { emptyState } from './views/empty';
import { fitView } from './views/fit';
import { headerView } from './views/header';
import { landscapeView } from './views/landscape';
import { matrixView } from './views/matrix';
import { resultsView } from './views/results';
import { spectrumView } from './views/spectrum';
import { suiteView } from './views/suite';
import { tablesView } from './views/tables';

let frame: number | undefined;
const model = new Model(scheduleRender);

const views: View[] = [
  headerView,
  answerView,
  fitView,
  tablesView,
  spectrumView,
  convergenceView,
  suiteView,
  resultsView,
  landscapeView,
  matrixView,
  aggregationsView,
].map((view) => view(model));
const empty = emptyState();
const page = element('main', { hidden: true }, ...views.map((view) => view.element));

function scheduleRender(): void {
  frame ??= requestAnimationFrame(() => {
    frame = undefined;
    page.hidden = !model.experiment;
    if (model.experiment && page.dataset.experiment !== model.experiment.id) {
      page.dataset.experiment = model.experiment.id;
      window.scrollTo(0, 0);
    }
    empty.hidden = !page.hidden;
    for (const view of views) view.render();
  });
}

document.body.append(empty, page);
onThemeChange(scheduleRender);
window.addEventListener('message', ({ data }: MessageEvent<Update | undefined>) => {
  if (data?.kind === 'update') model.apply(data);
});
post({ kind: 'ready' });
