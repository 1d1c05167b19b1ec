const PRELUDE = `const { abs, cos, exp, hypot, log, max, sin, sqrt } = Math;
const sum = (v) => v.reduce((a, b) => a + b, 0), list = (n, entry) => Array.from({ length: n }, (_, i) => entry(i));`;

/** An objective file, with `constraints` on line 5. */
export function file(x0: string, f: string, constraints: string, more = ''): string {
  return `${PRELUDE}\nexport const x0 = ${x0};\nexport const f = ${f};\nexport const constraints = ${constraints};\n${more}`;
}

/** The same in x, y and z, with the text of a list of triples. */
export function inXyz(x0: number[], f: string, triples: string, more = ''): string {
  return file(JSON.stringify(x0), `([x, y, z]) => ${f}`, `([x, y, z]) => [${triples}]`, more);
}

export const POSITIVE = 'export const lower = 0;';
