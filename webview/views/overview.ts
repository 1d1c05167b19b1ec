import type { Measure } from '../../src/report/comparison/compare';
import type { OverviewKind } from '../../src/report/figures/overview';
import { dataProfileFigure, MEASURES, profileFigure } from '../../src/report/figures/profile';
import { hasMaps, sweepFigure } from '../../src/report/figures/sweep';
import type { Sweep } from '../../src/report/figures/sweep-values';
import { toDigits } from '../../src/report/numbers';
import { DATA_TOLERANCE } from '../../src/report/comparison/profiles';
import { Chart } from '../charts/chart';
import { saveMenu } from '../charts/save';
import { checkbox, dropdown } from '../controls';
import { element, fill, type Child } from '../dom';
import type { Model, View } from '../model';
import { tabs } from './tabs';

const KINDS: Record<OverviewKind, { tab: string; hint: string }> = {
  sweep: { tab: 'Sweep', hint: '' },
  profile: {
    tab: 'Profile',
    hint: 'The share of problems that a method solves within so many times the least cost. Higher is better.',
  },
  'data-profile': {
    tab: 'Data profile',
    hint: `The share of problems on which a method has made all but ${DATA_TOLERANCE.toExponential()} of the best fall in f, after so many evaluations.`,
  },
};

/** The figure that sums up many runs: a sweep, performance profiles or data profiles. */
export function overviewView(model: Model): View {
  /** The user's choices, which hold for as long as one file is on show. */
  let chosen: { title?: string; kind?: OverviewKind; quantity?: string; measure?: Measure } = {};
  let tipOf: (run: number) => Child[] = () => [];
  let name = '';
  const chart = new Chart({ onPick: (run) => model.select(run), tipOf: (run) => tipOf(run) });
  const [kinds, choice, hint] = [element('div'), element('div'), element('p', { class: 'hint' })];
  const asLines = checkbox('Lines', false, render);
  const buttons = element(
    'div',
    { class: 'buttons' },
    asLines,
    choice,
    saveMenu(chart, 'figure', () => name),
  );
  const part = element(
    'section',
    { id: 'overview', 'aria-label': 'All runs together' },
    element('div', { class: 'bar' }, kinds, buttons),
    chart.element,
    hint,
  );

  function choose(change: typeof chosen): void {
    Object.assign(chosen, change);
    render();
  }

  function render(): void {
    const { overview, experiment } = model;
    const offered = overview?.kinds.filter((kind) => kind !== 'sweep' || overview.sweep) ?? [];
    part.hidden = offered.length === 0;
    if (!overview || part.hidden) return;
    if (chosen.title !== experiment?.title) chosen = { title: experiment?.title };
    const { sweep, profiles, dataProfiles } = overview;
    const { measure = 'evaluations', title } = chosen;
    const kind = (name = offered.find((each) => each === chosen.kind) ?? offered[0]);
    const quantity = sweep?.quantities.find((each) => each.title === chosen.quantity) ?? sweep?.quantities[0];
    const choices = offered.map((each): [OverviewKind, string] => [each, KINDS[each].tab]);
    fill(kinds, [title, offered], () => [tabs('Figure', choices, kind, (each) => choose({ kind: each }))]);
    const titles = sweep?.quantities.map((each): [string, string] => [each.title, each.title]) ?? [];
    fill(choice, [title, kind, titles], () => [
      kind === 'sweep' &&
        dropdown('Plotted', titles, quantity?.title ?? '', (each) => choose({ quantity: each })),
      kind === 'profile' &&
        dropdown('Cost', Object.entries(MEASURES), measure, (each) => choose({ measure: each as Measure })),
    ]);
    asLines.hidden = kind !== 'sweep' || !sweep || !hasMaps(sweep);
    hint.textContent = KINDS[kind].hint;
    if (!chart.needs(overview, kind, quantity, measure, asLines.checked)) return;
    if (kind === 'profile' && profiles) chart.show(() => profileFigure(profiles[measure], measure));
    if (kind === 'data-profile' && dataProfiles) chart.show(() => dataProfileFigure(dataProfiles));
    if (kind !== 'sweep' || !sweep) return;
    tipOf = (run) => describeRun(sweep, run);
    chart.show(() => sweepFigure(sweep, quantity, hasMaps(sweep) && !asLines.checked));
  }

  return { element: part, render };
}

function describeRun({ runs, quantities }: Sweep, index: number): Child[] {
  const k = runs.findIndex((run) => run.index === index);
  if (k < 0) return [];
  const facts = quantities.flatMap(({ title, values, isCost }) =>
    Number.isNaN(values[k])
      ? []
      : [element('dt', {}, title), element('dd', {}, toDigits(values[k], isCost && values[k] % 1 ? 3 : 7))],
  );
  return [element('strong', {}, runs[k].label), element('dl', {}, ...facts)];
}
