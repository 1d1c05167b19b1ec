export const x0 = [3];
export function f(x: number[]): number {
  console.log('asked for', x[0]);
  throw new Error('the model <b>broke</b>');
}
