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
import { listingView, remarksView } from './views/listing';
import { matrixView } from './views/matrix';
import { overviewView } from './views/overview';
import { resultsView } from './views/results';
import { spectrumView } from './views/spectrum';
import { experimentTablesView, runTablesView } from './views/tables';
import { verdictView } from './views/verdict';

let frame: number | undefined;
const model = new Model(scheduleRender, (run) => post({ kind: 'choose', run }));

const views: View[] = [
  headerView,
  verdictView,
  overviewView,
  experimentTablesView,
  listingView,
  answerView,
  fitView,
  runTablesView,
  spectrumView,
  convergenceView,
  resultsView,
  landscapeView,
  matrixView,
  remarksView,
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
    page.classList.toggle('swept', model.overview?.kinds[0] === 'sweep');
    for (const view of views) view.render();
    if (!model.wantsCurves || model.selected?.index !== model.picked) return;
    model.wantsCurves = false;
    page
      .querySelector('#fit:not([hidden]), #convergence:not([hidden])')
      ?.scrollIntoView({ block: 'nearest' });
  });
}

document.body.append(empty, page);
onThemeChange(scheduleRender);
window.addEventListener('message', ({ data }: MessageEvent<Update | undefined>) => {
  if (data?.kind === 'update') model.apply(data);
});
post({ kind: 'ready' });
