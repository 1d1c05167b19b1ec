// How the function to minimise is told by its name. The editor's links load this alone, so it imports nothing.

/** In order of preference. */
export const OBJECTIVE_NAMES = ['f', 'objective', 'valueAndGradient', 'default'];
/** These come next, in order. `model` counts only beside `data`. */
export const FIT_NAMES = ['model', 'residuals'];
/** Functions that go with an objective, and are never one. */
export const OTHER_ROLES = ['constraints', 'x0', 'gradient', 'options'];
