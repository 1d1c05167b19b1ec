import {
  defaultText,
  FIT_OPTIONS,
  METHOD_LABELS,
  OPTION_NAMES,
  OPTIONS,
  type OptionDefinition,
  type OptionName,
  type Options,
  type ProblemKind,
} from '../../src/base/options';
import { InputError } from '../../src/base/errors';
import { applies } from '../../src/base/resolve-options';
import type { ExperimentView, Variation } from '../../src/shared/messages';
import {
  DEFAULT_SIZES,
  DEFAULT_STARTS,
  parseMemorySizes,
  parseStartCount,
} from '../../src/shared/variation-input';
import { button, checkbox, dropdown, link, textField, type Checkbox, type Field } from '../controls';
import { element, fill } from '../dom';
import { post } from '../host';
import type { Model } from '../model';
import { changesIn, textOf, UNSET, valueOf } from '../option-text';
import { section } from './section';

const COMMON: string[] = [
  'method',
  'recipe',
  'memory',
  'lineSearch',
  'tolerance',
  'maxIterations',
  'maximize',
  'restarts',
  'which',
  'count',
  'near',
  'loss',
];

const CHOICE_LABELS: Partial<Record<OptionName, Record<string, string>>> = {
  method: METHOD_LABELS,
  recipe: { tuned: 'recommended', paper: 'as in the paper' },
  stop: { tuned: 'confirm the minimum', paper: 'as in the paper' },
};

/** The selected run's options, to change and run again, and the ways to make several runs from them. */
export class OptionsForm {
  private readonly common = element('div', { class: 'fields' });
  private readonly rare = element('div', { class: 'fields' });
  private readonly methodRow = element('div', {
    class: 'choices',
    role: 'group',
    'aria-label': 'Methods to compare',
  });
  private readonly problem = element('p', { class: 'problem', role: 'alert' });
  private readonly sizes = textField('Memory sizes', DEFAULT_SIZES, () => this.sweep());
  private readonly starts = textField('Random starts', DEFAULT_STARTS, () => this.scatter());
  private readonly variations = element(
    'div',
    { class: 'variations' },
    element('div', { class: 'field' }, element('span', {}, 'Methods to compare'), this.methodRow),
    element(
      'div',
      { class: 'pair' },
      this.sizes,
      button('Sweep', () => this.sweep()),
    ),
    element(
      'div',
      { class: 'pair' },
      this.starts,
      button('Run starts', () => this.scatter()),
    ),
    element(
      'p',
      {},
      link('Sweep a constant or any option…', () => post({ kind: 'command', command: 'sweep' })),
    ),
  );
  readonly element = element(
    'div',
    { class: 'drawer', role: 'group', 'aria-label': 'Options', hidden: true },
    this.common,
    section('more-options', 'More options', false, this.rare).element,
    this.variations,
    this.problem,
  );
  private fields = new Map<OptionName, Field>();
  private methods = new Map<string, Checkbox>();
  /** The options that the fields started from. */
  private base: Options = {};
  private kind: ProblemKind = 'objective';

  constructor(private readonly model: Model) {}

  render(): void {
    const { experiment, selected } = this.model;
    if (!experiment || !selected) return;
    const { options } = selected.view;
    this.variations.hidden = experiment.kind === 'suite';
    const focused = [...this.fields].find(([, field]) => field === document.activeElement)?.[0];
    // A closed form holds no fields, so no change that the user cannot see reaches a run.
    const key = this.element.hidden || [experiment.id, selected.view.kind, options];
    fill(this.common, key, () => {
      this.base = options;
      this.kind = selected.view.kind === 'eig' ? 'matrix' : 'objective';
      this.fields = new Map();
      this.problem.textContent = '';
      return this.fieldsFor(experiment, (name) => COMMON.includes(name));
    });
    fill(this.rare, key, () => this.fieldsFor(experiment, (name) => !COMMON.includes(name)));
    this.showWhatApplies();
    // Enter in a field starts a run, which renews the fields.
    const successor = focused && this.fields.get(focused);
    if (successor && successor !== document.activeElement) successor.focus();
    const { comparedMethods, methodFiles = [] } = experiment;
    fill(this.methodRow, [experiment.kind, comparedMethods, methodFiles], () => {
      const ours = OPTIONS.method.choices.filter(
        (method) => experiment.kind === 'eig' || method !== 'krylov',
      );
      const offered = [
        ...ours.map((method) => [method, METHOD_LABELS[method]]),
        ...methodFiles.map(({ path, label }) => [path, label]),
      ];
      this.methods = new Map(
        offered.map(([method, label]) => [method, checkbox(label, comparedMethods.includes(method))]),
      );
      return [...this.methods.values()];
    });
  }

  run(): void {
    this.send(() => ({ kind: 'again' }));
  }

  compare(): void {
    this.send(() => {
      const methods = [...this.methods].filter(([, box]) => box.checked).map(([method]) => method);
      if (methods.length === 0) throw new InputError('Tick at least one method to compare.');
      return { kind: 'compare', methods };
    });
  }

  private sweep(): void {
    this.send(() => ({ kind: 'sweep', sizes: parseMemorySizes(this.sizes.value) }));
  }

  private scatter(): void {
    this.send(() => ({ kind: 'starts', count: parseStartCount(this.starts.value) }));
  }

  private send(variation: () => Variation): void {
    try {
      if (this.model.experiment?.running) throw new InputError('Wait for the run to end, or stop it.');
      const shown = [...this.fields].filter(([, field]) => !field.parentElement?.hidden);
      const texts = new Map(shown.map(([name, field]) => [name, field.value]));
      post({
        kind: 'run',
        run: this.model.selected?.index ?? 0,
        changes: changesIn(texts, this.base),
        variation: variation(),
      });
      this.problem.textContent = '';
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.element.hidden = false;
      this.render();
      this.problem.textContent = error.message;
    }
  }

  /** By the choices as they stand in the form. */
  private showWhatApplies(): void {
    const options = { ...this.base };
    for (const [name, { value }] of this.fields)
      if (['choice', 'boolean'].includes(OPTIONS[name].type) && value)
        Reflect.set(options, name, valueOf(OPTIONS[name], value) ?? undefined);
    const isFit = Boolean(this.model.selected?.pictures.fit);
    const isIdle = (name: OptionName): boolean =>
      !isFit && FIT_OPTIONS.some((each) => each === name) && !(name === 'intervals' && options.likelihood);
    for (const [name, field] of this.fields)
      field.parentElement?.toggleAttribute('hidden', isIdle(name) || !applies(name, options, this.kind));
  }

  private fieldsFor({ kind }: ExperimentView, wanted: (name: OptionName) => boolean): HTMLElement[] {
    if (this.element.hidden) return [];
    const problem = this.kind;
    return OPTION_NAMES.filter(wanted).flatMap((name) => {
      const definition: OptionDefinition = OPTIONS[name];
      const fixedBySuite = kind === 'suite' && (name === 'method' || name === 'recipe');
      if (fixedBySuite || (definition.only ?? problem) !== problem) return [];
      // The paper's letters alone say little.
      const label = definition.label.length > 2 ? definition.label : `${definition.label} (${name})`;
      const fallback = defaultText(definition);
      const choices = choicesOf(name, definition, problem === 'matrix');
      const text = textOf(name, this.base);
      const field = choices
        ? dropdown(label, choices, text || UNSET, () => this.showWhatApplies())
        : textField(label, text, () => this.run(), fallback.includes(' ') ? 'default' : fallback);
      this.fields.set(name, field);
      const title = `${definition.description} Default: ${fallback}.`;
      return [element('div', { class: 'field', title }, choices && element('span', {}, label), field)];
    });
  }
}

function choicesOf(
  name: OptionName,
  definition: OptionDefinition,
  forMatrix: boolean,
): [string, string][] | undefined {
  if (definition.type === 'boolean')
    return [
      [UNSET, UNSET],
      ['true', 'on'],
      ['false', 'off'],
    ];
  if (definition.type !== 'choice') return undefined;
  const choices = definition.choices
    .filter((choice) => forMatrix || !definition.matrixOnly?.includes(choice))
    .map((choice): [string, string] => [choice, CHOICE_LABELS[name]?.[choice] ?? choice]);
  return definition.default === undefined ? [[UNSET, UNSET], ...choices] : choices;
}
