// Options alone make a named variant. This one is the paper's yardstick for eigenvalues.
export const options = { method: 'mlbfgs', recipe: 'paper', lineSearch: 'armijo' } as const;
