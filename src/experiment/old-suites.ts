// Versions 1 and 2 stored a suite as one run, whose outcome held a row for each problem and solver.
import { METHOD_LABELS, type Method, type Recipe } from '../base/options';
import { PROBLEM_SIZES } from '../problems/names';
import { TRACE_COLUMNS } from './trace';

interface Row {
  name: string;
  n: number;
  method: Method;
  recipe: Recipe;
  message: string;
  skipped?: boolean;
  paper?: object;
  asInPaper?: boolean;
}

interface OldRun {
  options?: object;
  outcome?: { kind?: string; rows?: (Row | null)[] };
}

/** The data are not checked yet: what is damaged stays so, for the schema to name. */
export function withSuitesAsRuns<Stored extends object>(stored: Stored, version: 1 | 2): Stored {
  const { runs } = stored as { runs?: (OldRun | null)[] };
  if (!Array.isArray(runs)) return stored;
  return {
    ...stored,
    runs: runs.flatMap((run): unknown => {
      const { kind, rows } = run?.outcome ?? {};
      if (kind !== 'suite' || !Array.isArray(rows)) return run;
      // Rows that ran side by side when the suite was stopped can leave gaps.
      const ran = rows.filter((row) => row !== null);
      const hasRecipes = new Set(ran.map(({ recipe }) => recipe)).size > 1;
      return ran.map((row) => runOf(row, run?.options, hasRecipes, version));
    }),
  };
}

function runOf(row: Row, options: object | undefined, hasRecipes: boolean, version: 1 | 2): object {
  const { name, n, skipped, paper, asInPaper, ...result } = row;
  const { method, recipe, message } = result;
  return {
    label: `${name}, ${METHOD_LABELS[method]}${hasRecipes ? ` (${recipe})` : ''}`,
    name,
    varied: { method, ...(hasRecipes && { recipe }) },
    inSuite: true,
    // Of a file, a row has only the name.
    input: { path: '', ...(Object.hasOwn(PROBLEM_SIZES, name) && { cutest: name }) },
    options: { ...options, method, recipe },
    ...(asInPaper && { start: { random: true } }),
    n,
    // Version 1 did not store the kind of start.
    asInPaper: version === 1 ? (paper && recipe === 'paper') || undefined : asInPaper,
    trace: Object.fromEntries(TRACE_COLUMNS.map((column) => [column, []])),
    outcome: skipped
      ? { kind: 'none', reason: 'failed', message, skipped }
      : { kind: 'minimum', result: { ...result, x: [] } },
  };
}
