// "Try Another Curve": a new objective for the data of a fit, run beside the curves tried so far.
import { basename, dirname, parse } from 'node:path';
import type * as TypeScript from 'typescript';
import * as vscode from 'vscode';
import { InputError } from '../../../base/errors';
import { counted } from '../../../base/format';
import { planRuns, unplaced } from '../../../experiment/plan';
import { guessStart } from '../../../fit/curves/guess';
import { objectiveText, stringLiteral } from '../../../fit/curves/objective-text';
import { requireBuilt } from '../../../loader/compile/built';
import type { Run } from '../../../run/run';
import { pathOf, uriOf } from '../../documents';
import type { Experiment } from '../../experiments/experiment';
import type { Experiments } from '../../experiments/experiments';
import { declaredValue, withoutTypes } from '../../source/declared-value';
import { askForCurve } from './questions';
import { openObjective } from './wizard';

export async function tryAnotherCurve(
  experiments: Experiments,
  experiment: Experiment,
  run: Run,
): Promise<unknown> {
  const { plot, fit } = run.latest?.kind === 'minimum' ? run.latest.result : {};
  if (plot?.kind !== 'curve') return undefined;
  const { path } = run.input;
  if (uriOf(path).scheme !== 'file')
    throw new InputError('Save this fit first. The next curve is written beside it.');
  const curve = await askForCurve(plot.x, `the same ${counted(plot.x.length, 'point')}`);
  if (!curve) return undefined;

  // Of several groups, the first gives the start.
  const count = plot.groups?.[0].points;
  const guess = guessStart(
    curve,
    plot.x.subarray(0, count),
    plot.y.subarray(0, count),
    plot.sigma?.subarray(0, count),
  );
  const source = (await vscode.workspace.openTextDocument(uriOf(path))).getText();
  const { loss, lossScale, errors } = run.options;
  const text = objectiveText(dataStatement(path, source), curve, guess, { loss, lossScale, errors });
  const uri = await openObjective(dirname(path), parse(fit?.file ?? path).name, curve, text, text);

  const tried = new Map(experiment.requests.map((request) => [request.path, request])).set(path, run.request);
  tried.delete(pathOf(uri));
  const added = { kind: 'minimize', path: pathOf(uri), overrides: run.request.overrides } as const;
  return experiments.start(
    planRuns([added, ...[...tried.values()].map((each) => ({ ...unplaced(each), inSuite: undefined }))]),
    experiment,
  );
}

/** A copy of `data` if it is short and stands alone. Any other is imported. */
function dataStatement(path: string, source: string): string {
  const ts = requireBuilt<typeof TypeScript>(dirname(__dirname), 'typescript');
  const declared = declaredValue(ts, ts.createSourceFile(path, source, ts.ScriptTarget.Latest, true), 'data');
  const isConstant = (node: TypeScript.Node): boolean =>
    ts.isPropertyAssignment(node)
      ? isConstant(node.initializer)
      : ts.isIdentifier(node)
        ? node.text === 'Infinity'
        : !ts.forEachChild(node, (child) => !isConstant(child));
  const literal = declared && withoutTypes(ts, declared);
  if (literal && isConstant(literal) && literal.getWidth() < 2000)
    return `export const data = ${literal.getText()};`;
  return `export { data } from ${stringLiteral(`./${basename(path).replace(/\.ts$/, '')}`)};`;
}
