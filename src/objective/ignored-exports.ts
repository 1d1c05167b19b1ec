// Warnings for what a file seems to say to the solver, in words that the solver does not read.
import { checkOptions } from '../base/check-options';
import type { Members } from '../loader/module/instantiate';

const renamed = (name: string): string => `Call it ${name}.`;

/** What other packages call things, in lower case without underscores, and what to write here. */
const ADVICE: [RegExp, string][] = [
  [
    /^((in)?eq(uality)?|linear|nonlinear)?constraints?$|^(cons|nonlcon|subjectto|aeq|beq)$/,
    "Call it constraints, and return triples such as [h, '<=', 3 * r].",
  ],
  [
    /^(grad|gradf|df|fprime|derivative|gradient)$/,
    'Call it gradient, or leave it out: gradients can be automatic.',
  ],
  [/^(jac|jacobian)$/, 'For the slopes of f, call it gradient. The Jacobian of a fit is found for you.'],
  [/^(hess|hessp|hessian)$/, 'A Hessian is not supported: these methods estimate it from gradients.'],
  [/^(lb|lower(bounds?)?|xmin)$/, renamed('lower')],
  [/^(ub|upper(bounds?)?|xmax)$/, renamed('upper')],
  [/^(bounds?|bnds|limits)$/, renamed('bounds')],
  [/^(opts|options?)$/, renamed('options')],
  [/^(integers?|integrality|intcon)$/, 'Variables that must be whole numbers are not supported.'],
];

/** Options under their own and other names. Those such as `sigma` and `count` are too often a file's own constants. */
const OPTION_NAMES: [RegExp, string][] = [
  [/^maximi[sz]e$/, 'maximize'],
  [/^([fgx]?tol|tolerance)$/, 'tolerance'],
  [/^maxiter(ations)?$/, 'maxIterations'],
  [/^max(evaluations|evals|fun|fev)$/, 'maxEvaluations'],
  [/^timelimit$/, 'timeLimit'],
  [/^linesearch$/, 'lineSearch'],
  ...['method', 'recipe', 'memory', 'restarts', 'likelihood'].map((name): [RegExp, string] => [
    new RegExp(`^${name}$`),
    name,
  ]),
];

const READ = ['constraints', 'gradient', 'lower', 'upper', 'bounds', 'fixed', 'options'];

/** `objective` names the export that is run, and `text` is the file's. */
export function ignoredExports(members: Members, objective: string, text = ''): string[] {
  const warnings = Object.entries(members).flatMap(([name, value]) => {
    const advice = name === objective || READ.includes(name) ? undefined : adviceFor(name, value);
    return advice ? [`The export ${name} is ignored. ${advice}`] : [];
  });
  const code = text.replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  for (const name of READ.filter((each) => !(each in members))) {
    const isDeclared = new RegExp(`^(const|let|var|function)\\s+${name}\\b`, 'm').test(code);
    // A name that comes only once is of no use to the file itself.
    if (isDeclared && code.split(new RegExp(`\\b${name}\\b`)).length === 2)
      warnings.push(`${name} is ignored, since it is not exported. Put "export" before it.`);
  }
  return warnings;
}

function adviceFor(name: string, value: unknown): string | undefined {
  const plain = name.toLowerCase().replaceAll('_', '');
  const option = OPTION_NAMES.find(([pattern]) => pattern.test(plain))?.[1];
  if (option === undefined) return ADVICE.find(([pattern]) => pattern.test(plain))?.[1];
  if (!['boolean', 'number', 'string'].includes(typeof value)) return undefined;
  try {
    checkOptions({ [option]: value }, name);
    return `Write: export const options = { ${option}: ${JSON.stringify(value)} };`;
  } catch {
    return `If it is meant for the solver, see the option ${option}, which goes in the export options.`;
  }
}
