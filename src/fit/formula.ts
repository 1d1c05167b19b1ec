// A model's source as a formula to show.

const LONGEST = 160;
/** An arrow with an expression, or a function that does nothing but return one. */
const ONE_EXPRESSION = /^[^]*?(?:\)\s*(?:=>\s*)?\{\s*return\b([^;{}]*);?\s*\}|\)\s*=>([^;{}]*))\s*$/;

/** "y = a·exp(−k·(t − 300)) + c". Undefined unless the model is one short expression. */
export function formulaOf(source: string, yLabel: string): string | undefined {
  const code = source.replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  const [, returned, arrowed] = (ONE_EXPRESSION.exec(code) ?? []) as (string | undefined)[];
  const expression = returned ?? arrowed;
  // Whatever comes before the expression must be the head alone.
  const head = code.slice(0, code.lastIndexOf(expression ?? ''));
  if (
    expression === undefined ||
    /;|=>[^]*=>|\)\s*(=>\s*)?\{[^]*\)/.test(head) ||
    /=>|["'`]/.test(expression)
  )
    return undefined;
  const formula = expression
    .replace(/\s+/g, ' ')
    .replace(/\bMath\.PI\b/g, 'π')
    .replace(/\bMath\.log\(/g, 'ln(')
    .replace(/\bMath\./g, '')
    .replace(/ ?\*\* ?/g, '^')
    .replace(/ ?\* ?/g, '·')
    .replace(/(?<!\de)-/g, '−')
    .replace(/\( /g, '(')
    .replace(/,? \)/g, ')')
    .trim();
  return formula.length > LONGEST ? undefined : `${yLabel} = ${formula}`;
}
