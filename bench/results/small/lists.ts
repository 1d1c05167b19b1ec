export const list = (n, entry) => Array.from({ length: n }, (_, i) => entry(i));
export const sum = (n, term) => list(n, term).reduce((a, b) => a + b, 0);
