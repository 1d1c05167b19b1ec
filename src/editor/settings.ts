import { resolve } from 'node:path';
import * as vscode from 'vscode';
import { checkOptions } from '../base/check-options';
import { OPTION_NAMES, OPTIONS, type OptionDefinition, type OptionName, type Options } from '../base/options';
import { isMethodPath } from '../experiment/plan';
import { defaultFolder } from './documents';
import { EDITOR_DEFAULTS } from './settings-schema';

/** The options that say what is asked of a problem, and not how to solve it. */
export const PROBLEM_OPTIONS: OptionName[] = [
  'maximize',
  'likelihood',
  'loss',
  'lossScale',
  'errors',
  'intervals',
  'restarts',
  'which',
  'count',
  'near',
  'transpose',
];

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

/** Names, and then the absolute paths of method files. */
export function comparedMethods(): string[] {
  const chosen = vscode.workspace.getConfiguration('aggmbfgs').get<unknown>('comparedMethods');
  const listed: unknown[] = Array.isArray(chosen) ? chosen : [];
  const files = listed.filter((each) => typeof each === 'string').filter(isMethodPath);
  const methods = [
    ...OPTIONS.method.choices.filter((method) => listed.includes(method)),
    ...files.map((file) => resolve(defaultFolder(), file)),
  ];
  return methods.some((method) => method !== 'krylov') ? methods : ['aggmbfgs', 'mlbfgs'];
}

export function suiteDataFolder(): string | undefined {
  const folder = vscode.workspace.getConfiguration('aggmbfgs').get<string>('suiteDataFolder');
  return folder ? resolve(defaultFolder(), folder) : undefined;
}
