import * as vscode from 'vscode';
import { checkOptions } from '../base/check-options';
import { OPTION_NAMES, OPTIONS, type Method, type OptionDefinition, type Options } from '../base/options';
import { EDITOR_DEFAULTS } from './settings-schema';

/** The options that say what is asked of a problem, and not how to solve it. */
const PROBLEM_OPTIONS = ['maximize', 'likelihood', 'restarts', 'which', 'count', 'transpose'] as const;

/** Only the settings that the user has set: one left alone must not override a recipe's default. */
export function settingsLayer(forMatrix: boolean, scope?: vscode.Uri): Options {
  const configuration = vscode.workspace.getConfiguration('aggmbfgs', scope);
  const entries = OPTION_NAMES.flatMap((name) => {
    const levels = configuration.inspect<unknown>(name);
    const value = [levels?.workspaceFolderValue, levels?.workspaceValue, levels?.globalValue].find(
      (level) => level !== undefined,
    );
    // A setting serves both kinds of problem, so a choice made for matrices must not break objectives.
    const definition: OptionDefinition = OPTIONS[name];
    const matrixOnly =
      definition.type === 'choice' && definition.matrixOnly?.some((choice) => choice === value);
    return matrixOnly && !forMatrix ? [] : [[name, value]];
  });
  return {
    ...(forMatrix && EDITOR_DEFAULTS),
    ...checkOptions(Object.fromEntries(entries), 'the aggmbfgs settings'),
  };
}

/** A suite compares solvers on stated problems from stated starts, which no setting may change. */
export function suiteSettings(forMatrix: boolean): Options {
  const settings = settingsLayer(forMatrix);
  for (const name of PROBLEM_OPTIONS) delete settings[name];
  return settings;
}

export function comparedMethods(): Method[] {
  const chosen = vscode.workspace.getConfiguration('aggmbfgs').get<unknown>('comparedMethods');
  const methods = OPTIONS.method.choices.filter((method) => Array.isArray(chosen) && chosen.includes(method));
  return methods.some((method) => method !== 'krylov') ? methods : ['aggmbfgs', 'mlbfgs'];
}
