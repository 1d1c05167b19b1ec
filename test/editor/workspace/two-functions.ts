export const x0 = [3];
export const plain = (x: number[]) => x[0] ** 2;
export const shifted = (x: number[]) => (x[0] - 1) ** 2 + 5;
