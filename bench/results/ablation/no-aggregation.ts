export const options = { method: 'mlbfgs' };
