export const x0 = 12;
export function label(x: number): string {
  return `${x - x0} px`;
}
