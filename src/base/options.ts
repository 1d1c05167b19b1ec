// The one definition of every option. Settings, flags, a file's `options`, the panel and the docs derive from it.

export type Method = 'aggmbfgs' | 'mlbfgs' | 'mbfgs' | 'lbfgs' | 'krylov';
export type Recipe = 'tuned' | 'paper';
export type LineSearchName = 'mals' | 'armijo' | 'wolfe' | 'exact';
export type Loss = 'squares' | 'huber' | 'cauchy' | 'poisson';
export type Which = 'largest' | 'smallest' | 'magnitude' | 'singular' | 'rightmost';

/** An option that is left out takes its default, which may depend on the recipe. */
export interface Options {
  method?: Method;
  recipe?: Recipe;
  memory?: number;
  lineSearch?: LineSearchName;
  stop?: Recipe;
  tolerance?: number;
  maxIterations?: number;
  maxEvaluations?: number;
  /** In seconds. */
  timeLimit?: number;
  seed?: number;
  gradient?: 'best' | 'automatic' | 'differences';
  maximize?: boolean;
  restarts?: number;
  likelihood?: boolean;
  loss?: Loss;
  lossScale?: number;
  errors?: 'absolute' | 'scaled';
  intervals?: number;
  which?: Which;
  count?: number;
  /** An eigenvalue, or with a mass a frequency. */
  near?: number | `${number}${'' | 'k' | 'M' | 'G'}Hz`;
  transpose?: boolean;
  check?: boolean;
  threads?: number;
  sigma?: number;
  mu?: number;
  backtrack?: number;
  lipschitz0?: number;
}

export type OptionName = keyof Options;
export type ProblemKind = 'objective' | 'matrix';

export type OptionValues =
  | { type: 'choice'; choices: readonly string[]; matrixOnly?: readonly string[] }
  | { type: 'integer'; minimum: number; maximum: number }
  | { type: 'number'; above?: number; minimum?: number; below?: number; orFrequency?: true }
  | { type: 'boolean' };

export type OptionDefinition = OptionValues & {
  label: string;
  description: string;
  /** The kind of problem it has an effect on, where that is not both. The other kind ignores it. */
  only?: ProblemKind;
} & ({ default: string | number | boolean } | { default?: undefined; defaultText: string });

const COUNT_LIMIT = Number.MAX_SAFE_INTEGER;

export const OPTIONS = {
  method: {
    type: 'choice',
    choices: ['aggmbfgs', 'mlbfgs', 'mbfgs', 'lbfgs', 'krylov'],
    matrixOnly: ['krylov'],
    default: 'aggmbfgs',
    label: 'Method',
    description: 'Which curvature pairs are stored. krylov is the reference solver for matrices.',
  },
  recipe: {
    type: 'choice',
    choices: ['tuned', 'paper'],
    default: 'tuned',
    label: 'Recipe',
    description: 'tuned is made to get the answer; paper is the algorithm as printed, to study.',
  },
  memory: {
    type: 'integer',
    minimum: 1,
    maximum: 1000,
    defaultText:
      'n for 10 to 100 variables, else 10 (paper: 5); for matrices 1, or 3 without the exact search',
    label: 'Memory',
    description: 'The number of curvature pairs stored.',
  },
  lineSearch: {
    type: 'choice',
    choices: ['mals', 'armijo', 'wolfe', 'exact'],
    matrixOnly: ['exact'],
    defaultText: 'wolfe, and exact for matrices (paper: mals)',
    label: 'Line search',
    description: "The paper's modified Armijo search, classical Armijo, strong Wolfe, or exact (matrices).",
  },
  stop: {
    type: 'choice',
    choices: ['tuned', 'paper'],
    defaultText: "the recipe's",
    label: 'Stopping rule',
    description: 'paper stops at ‖g‖∞ ≤ tolerance × max(1, ‖g₀‖∞); tuned also confirms the answer.',
  },
  tolerance: {
    type: 'number',
    above: 0,
    below: 1,
    defaultText: '1e-6; 1e-8 for the residual of a matrix',
    label: 'Tolerance',
    description: 'The relative gradient norm, or relative residual, that counts as converged.',
  },
  maxIterations: {
    type: 'integer',
    minimum: 0,
    maximum: COUNT_LIMIT,
    default: 100_000,
    label: 'Iteration limit',
    description: 'The most iterations to take.',
  },
  maxEvaluations: {
    type: 'integer',
    minimum: 1,
    maximum: COUNT_LIMIT,
    defaultText: 'none',
    label: 'Evaluation limit',
    description: 'The most points at which the solver may ask for f.',
  },
  timeLimit: {
    type: 'number',
    above: 0,
    defaultText: 'none',
    label: 'Time limit (s)',
    description: 'The most seconds a run may take.',
  },
  seed: {
    type: 'integer',
    minimum: 0,
    maximum: 2 ** 32 - 1,
    default: 1,
    label: 'Seed',
    description: 'The seed of every random start, so that runs repeat.',
  },
  gradient: {
    type: 'choice',
    choices: ['best', 'automatic', 'differences'],
    default: 'best',
    only: 'objective',
    label: 'Gradient',
    description: "best takes the file's gradient if there is one, else the automatic one, else differences.",
  },
  maximize: {
    type: 'boolean',
    default: false,
    only: 'objective',
    label: 'Maximise',
    description: 'Find a maximum of f. Results and charts show your own f, not its negative.',
  },
  restarts: {
    type: 'integer',
    minimum: 0,
    maximum: 1000,
    defaultText: '0; a fit searches by itself',
    only: 'objective',
    label: 'Restarts',
    description: 'Further seeded starts to try. The answer is the best confirmed minimum.',
  },
  likelihood: {
    type: 'boolean',
    default: false,
    only: 'objective',
    label: 'Likelihood',
    description: 'f is a negative log-likelihood (with maximize, a log-likelihood): report standard errors.',
  },
  loss: {
    type: 'choice',
    choices: ['squares', 'huber', 'cauchy', 'poisson'],
    defaultText: 'squares',
    only: 'objective',
    label: 'Loss',
    description: 'What a fit makes least. huber and cauchy discount outliers; poisson is for counts.',
  },
  lossScale: {
    type: 'number',
    above: 0,
    defaultText: 'estimated from the residuals',
    only: 'objective',
    label: 'Loss scale',
    description: 'The residual from which huber and cauchy begin to discount a point.',
  },
  errors: {
    type: 'choice',
    choices: ['absolute', 'scaled'],
    defaultText: 'absolute with a sigma or for counts, else scaled',
    only: 'objective',
    label: 'Errors',
    description: "Whether a fit's standard errors trust sigma, or are scaled by the scatter of the points.",
  },
  intervals: {
    type: 'number',
    above: 0,
    below: 1,
    defaultText: 'none',
    only: 'objective',
    label: 'Intervals',
    description: 'The level of profile intervals for a fit or a likelihood, such as 0.95.',
  },
  which: {
    type: 'choice',
    choices: ['largest', 'smallest', 'magnitude', 'singular', 'rightmost'],
    default: 'largest',
    only: 'matrix',
    label: 'Quantity',
    description:
      'The largest or smallest eigenvalues, the largest in magnitude, the largest singular values, or those of largest real part.',
  },
  count: {
    type: 'integer',
    minimum: 1,
    maximum: 200,
    default: 1,
    only: 'matrix',
    label: 'Count',
    description: 'How many eigenvalues or singular values to find.',
  },
  near: {
    type: 'number',
    orFrequency: true,
    defaultText: 'none',
    only: 'matrix',
    label: 'Target',
    description: 'Find the eigenvalues nearest this, the nearest first, in place of those at an end.',
  },
  transpose: {
    type: 'boolean',
    default: false,
    only: 'matrix',
    label: 'Transpose',
    description: 'Use the transpose, for a left eigenvector such as a stationary distribution.',
  },
  check: {
    type: 'boolean',
    defaultText: 'on in the editor, off elsewhere',
    only: 'matrix',
    label: 'Check',
    description: 'Confirm the answer with the Krylov reference, from a different start.',
  },
  threads: {
    type: 'integer',
    minimum: 1,
    maximum: 64,
    defaultText: 'the number of cores',
    label: 'Threads',
    description: 'The most threads for one run. Results do not depend on it.',
  },
  sigma: {
    type: 'number',
    above: 0,
    below: 1,
    default: 0.2,
    label: 'σ',
    description: 'The share of the predicted decrease that the mals and armijo searches require.',
  },
  mu: {
    type: 'number',
    minimum: 0,
    default: 1,
    label: 'μ',
    description: 'The weight of the quadratic term in the mals search.',
  },
  backtrack: {
    type: 'number',
    above: 0,
    below: 1,
    default: 0.3,
    label: 'p',
    description: 'The factor by which the mals and armijo searches shorten a step.',
  },
  lipschitz0: {
    type: 'number',
    above: 0,
    default: 1,
    label: 'L₀',
    description: "The mals search's first estimate of the gradient's Lipschitz constant.",
  },
} as const satisfies Record<OptionName, OptionDefinition>;

export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

/** They have no effect on a plain objective, except `intervals` on a likelihood. */
export const FIT_OPTIONS = ['loss', 'lossScale', 'errors', 'intervals'] as const;

export const METHOD_LABELS: Record<Method, string> = {
  aggmbfgs: 'AggMBFGS',
  mlbfgs: 'M-LBFGS',
  mbfgs: 'MBFGS',
  lbfgs: 'L-BFGS',
  krylov: 'Krylov–Schur',
};

/** Whether a run ends by the paper's rule, which confirms nothing. */
export function stopsByPaper({ stop, recipe = OPTIONS.recipe.default }: Options): boolean {
  return (stop ?? recipe) === 'paper';
}

export const FREQUENCY = /^((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) *([kMG]?)[Hh][Zz]$/;

/** In Hz, of text such as 436Hz or 1.2 kHz. */
export function frequencyOf(text: string): number | undefined {
  const [, number, prefix] = FREQUENCY.exec(text) ?? [];
  const hertz = Number(number) * (prefix ? 1000 ** ('kMG'.indexOf(prefix) + 1) : 1);
  return Number.isFinite(hertz * hertz) ? hertz : undefined;
}

/** `lineSearch` gives `line-search`. */
export function flagOf(name: OptionName): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function defaultText(definition: OptionDefinition): string {
  return definition.default === undefined ? definition.defaultText : String(definition.default);
}
