import type { Method, Recipe } from '../base/options';
import type { MatrixOptions } from '../base/resolve-options';
import type { Vectors } from '../linalg/vectors';
import { classicalArmijo, modifiedArmijo } from './line-search/armijo';
import { exactSearch } from './line-search/exact';
import type { LineSearch, StepSearch } from './line-search/line-search';
import { weakWolfe } from './line-search/weak-wolfe';
import { strongWolfe } from './line-search/wolfe';
import { DisplacementAggregation, type AggregationForm } from './memory/aggregation';
import { ConjugateForm } from './memory/conjugate-form';
import { DenseMemory } from './memory/dense-memory';
import { DiagonalMatrix, IdentityMatrix, ScalarMatrix, type InitialMatrix } from './memory/initial-matrix';
import { LimitedMemory } from './memory/limited-memory';
import type { CurvatureMemory } from './memory/memory';
import { PaperForm } from './memory/paper-form';
import {
  noModification,
  paperModification,
  tunedModification,
  type Modification,
  type Secant,
} from './modification';

/** What a recipe sets. A method says only which pairs are stored. */
export interface Ingredients {
  modification: Modification;
  /** Whether each pair goes through `refinePair`. */
  refined: boolean;
  Initial: new (vectors: Vectors) => InitialMatrix;
  Form: new (vectors: Vectors, initial: InitialMatrix) => AggregationForm;
}

const RECIPES: Record<Recipe, Ingredients> = {
  paper: {
    modification: paperModification,
    refined: false,
    Initial: IdentityMatrix,
    Form: PaperForm,
  },
  tuned: {
    modification: tunedModification,
    refined: true,
    Initial: DiagonalMatrix,
    Form: ConjugateForm,
  },
};

/** L-BFGS is the textbook's under either recipe. */
const TEXTBOOK: Partial<Ingredients> = {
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
  secant?: Secant;
  refined: boolean;
  /** `atCorners` takes its place once f has shown a corner. */
  search: StepSearch & { atCorners?: StepSearch };
}

/** Later wins: the recipe, the kind of problem's `adjustments`, the textbook for L-BFGS, and what `rescale` makes of W₀. */
export function makePlan(
  options: MatrixOptions,
  vectors: Vectors,
  adjustments: Partial<Ingredients> = {},
  rescale = (initial: InitialMatrix) => initial,
): Plan {
  const { method, recipe, memory: capacity } = options;
  const chosen = { ...RECIPES[recipe], ...adjustments, ...(method === 'lbfgs' && TEXTBOOK) };
  const initial = rescale(new chosen.Initial(vectors));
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
    search: makeSearch(options, vectors),
  };
}

/** BFGS copes with corners if its steps cross them, and its pairs and its W₀ are left as they are. */
export function adaptToCorners(plan: Plan): void {
  plan.refined = false;
  plan.initial.isFixed = true;
  plan.search = plan.search.atCorners ?? plan.search;
}

export function makeSearch(options: MatrixOptions, vectors: Vectors): LineSearch {
  switch (options.lineSearch) {
    case 'mals':
      return modifiedArmijo(options, vectors);
    case 'armijo':
      return classicalArmijo(options);
    case 'wolfe':
      return Object.assign(strongWolfe(0.9), { atCorners: weakWolfe });
    case 'exact':
      return exactSearch;
  }
}
