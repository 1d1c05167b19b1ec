import type { PanelCommand } from '../../src/shared/messages';
import { button } from '../controls';
import { element, icon } from '../dom';
import { post } from '../host';

const WAYS_IN: [symbol: string, title: string, text: string, action: string, command: PanelCommand][] = [
  [
    'symbol-method',
    'Minimise a function',
    'Export f and x0 from a TypeScript file, then click Run AggMBFGS above f.',
    'New objective',
    'newObjective',
  ],
  [
    'graph-scatter',
    'Fit a curve',
    'Right-click a .csv file and choose Fit a Model to This Data.',
    'Choose a data file',
    'fitData',
  ],
  [
    'table',
    'Find eigenvalues',
    'Right-click a .mtx file and choose Compute Largest Eigenvalue or Compute Lowest Modes.',
    'Try an example matrix',
    'exampleMatrix',
  ],
  [
    'beaker',
    'Benchmark the methods',
    "Run the paper's CUTEst problems, or a folder of your own.",
    'Run the suite',
    'runSuite',
  ],
  [
    'rocket',
    'Try a method of your own',
    'Start from a template, and race it against AggMBFGS.',
    'New method',
    'newMethod',
  ],
  [
    'history',
    'Go back to a result',
    'Open an experiment saved from this panel or from the command line.',
    'Open an experiment',
    'openExperiment',
  ],
];

export function emptyState(): HTMLElement {
  const items = WAYS_IN.map(([symbol, title, text, action, command], index) =>
    element(
      'li',
      {},
      icon(symbol),
      element(
        'div',
        {},
        element('h2', {}, title),
        element('p', {}, text),
        button(action, () => post({ kind: 'command', command }), index === 0 ? 'primary' : 'secondary'),
      ),
    ),
  );
  return element(
    'section',
    { id: 'empty', hidden: true },
    element('h1', {}, 'Nothing has run yet'),
    element('ul', {}, ...items),
  );
}
