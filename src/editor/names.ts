// The identifiers that package.json and the code must agree on.

export const PANEL_TYPE = 'aggmbfgs.panel';

/** Each is registered as `aggmbfgs.NAME`. */
export const COMMAND_NAMES = [
  'largestEigenvalue',
  'runObjective',
  'runWithMethod',
  'compareMethods',
  'sweepMemory',
  'multiStart',
  'runSuite',
  'stop',
  'showPanel',
  'showHistory',
  'showOutput',
  'newObjective',
  'exampleMatrix',
  'saveExperiment',
  'openExperiment',
  'fitData',
  'lowestModes',
  'debugObjective',
  'exampleData',
  'compareChosenMethods',
  'sweep',
  'newMethod',
  'raceMethod',
  'runMethodOn',
  'debugMethod',
  'copyAsCommand',
] as const;

export type CommandName = (typeof COMMAND_NAMES)[number];

export const CODE_LANGUAGES = ['typescript', 'javascript', 'typescriptreact', 'javascriptreact'];
