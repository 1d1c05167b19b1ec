import { OPTIONS, type LineSearchName, type Method, type Options, type Recipe } from '../base/options';
import type { Vectors } from '../linalg/vectors';
import { classicalArmijo, modifiedArmijo } from './line-search/armijo';
import { exactSearch } from './line-search/exact';
import type { LineSearch } from './line-search/line-search';
import { strongWolfe } from './line-search/wolfe';
import { DisplacementAggregation, type AggregationForm } from './memory/aggregation';
import { ConjugateForm } from './memory/conjugate-form';
import { DenseMemory } from './memory/dense-memory';
import { DiagonalMatrix, IdentityMatrix, ScalarMatrix, type InitialMatrix } from './memory/initial-matrix';
import { LimitedMemory } from './memory/limited-memory';
import type { CurvatureMemory } from './memory/memory';
import { PaperForm } from './memory/paper-form';
import { noModification, paperModification, tunedModification, type Modification } from './modification';

/** What a recipe sets. A method says only which pairs are stored. */
export interface Ingredients {
  memory: number;
  /** Up to this many variables the memory holds n pairs, with which AggMBFGS forgets nothing. */
  fullMemoryUpTo?: number;
  lineSearch: LineSearchName;
  modification: Modification;
  /** Whether each pair goes through `refinePair`. */
  refined: boolean;
  Initial: new (vectors: Vectors) => InitialMatrix;
  Form: new (vectors: Vectors, initial: InitialMatrix) => AggregationForm;
}

export const RECIPES: Record<Recipe, Ingredients> = {
  paper: {
    memory: 5,
    lineSearch: 'mals',
    modification: paperModification,
    refined: false,
    Initial: IdentityMatrix,
    Form: PaperForm,
  },
  tuned: {
    memory: 10,
    lineSearch: 'wolfe',
    modification: tunedModification,
    refined: true,
    Initial: DiagonalMatrix,
    Form: ConjugateForm,
  },
};

/** L-BFGS is the textbook's under either recipe. */
const TEXTBOOK: Partial<Ingredients> = {
  lineSearch: 'wolfe',
  modification: noModification,
  refined: false,
  Initial: ScalarMatrix,
};

/** The parts that the loop runs. */
export interface Plan {
  method: Method;
  recipe: Recipe;
  initial: InitialMatrix;
  memory: CurvatureMemory;
  modification: Modification;
  refined: boolean;
  search: LineSearch;
}

/** Later wins: the recipe, the kind of problem's `adjustments`, the textbook for L-BFGS, the options. */
export function makePlan(options: Options, vectors: Vectors, adjustments: Partial<Ingredients> = {}): Plan {
  const method = options.method ?? OPTIONS.method.default;
  const recipe = options.recipe ?? OPTIONS.recipe.default;
  const chosen = { ...RECIPES[recipe], ...adjustments, ...(method === 'lbfgs' && TEXTBOOK) };
  const capacity =
    options.memory ??
    (vectors.size <= (chosen.fullMemoryUpTo ?? 0) ? Math.max(vectors.size, chosen.memory) : chosen.memory);
  const initial = new chosen.Initial(vectors);
  const aggregator =
    method === 'aggmbfgs'
      ? new DisplacementAggregation(vectors, capacity, new chosen.Form(vectors, initial))
      : undefined;
  return {
    method,
    recipe,
    initial,
    memory:
      method === 'mbfgs'
        ? new DenseMemory(vectors, initial)
        : new LimitedMemory(vectors, capacity, initial, aggregator),
    modification: chosen.modification,
    refined: chosen.refined,
    search: makeSearch(options.lineSearch ?? chosen.lineSearch, options, vectors),
  };
}

function makeSearch(name: LineSearchName, options: Options, vectors: Vectors): LineSearch {
  const armijo = {
    sigma: options.sigma ?? OPTIONS.sigma.default,
    mu: options.mu ?? OPTIONS.mu.default,
    backtrack: options.backtrack ?? OPTIONS.backtrack.default,
    lipschitz0: options.lipschitz0 ?? OPTIONS.lipschitz0.default,
  };
  switch (name) {
    case 'mals':
      return modifiedArmijo(armijo, vectors);
    case 'armijo':
      return classicalArmijo(armijo);
    case 'wolfe':
      return strongWolfe(0.9);
    case 'exact':
      return exactSearch;
  }
}
