import { existsSync } from 'node:fs';
import { table } from '../figures.mjs';
import { PAPER_MATRICES } from './recorded.mjs';

const error = (value) => value.toExponential(1);

export async function matrixExperiment({ readMatrix, solveEigenproblem, matrixFolder }) {
  const title = "## The paper's eigenvalue experiment";
  const runs = [];
  for (const [name, printed] of Object.entries(PAPER_MATRICES)) {
    const path = ['mtx', 'mtx.gz'].map((ending) => `${matrixFolder}/${name}.${ending}`).find(existsSync);
    if (!path) continue;
    const matrix = await readMatrix(path);
    const { eigenvalue } = solveEigenproblem(matrix, { method: 'krylov', tolerance: 1e-12, seed: 2 });
    const solve = (options) => {
      const result = solveEigenproblem(matrix, options);
      return { ...result, error: Math.abs(result.eigenvalue / eigenvalue - 1) };
    };
    runs.push({
      name,
      order: matrix.rows,
      eigenvalue,
      printed,
      aggregated: solve({ recipe: 'paper' }),
      limited: solve({ recipe: 'paper', method: 'mlbfgs', lineSearch: 'armijo' }),
      tuned: solve({}),
    });
  }
  if (runs.length === 0)
    return { markdown: [title, 'Not run: name the folder with its matrices by `--matrices`.'] };

  const cell = (run) =>
    `${run.iterations} / ${error(run.error)}${run.status === 'converged' ? '' : ` (${run.status})`}`;
  const better = runs.filter(({ aggregated, limited }) => aggregated.error < limited.error).length;
  const aggregating = runs.filter(({ aggregated }) => aggregated.aggregations > 0).length;
  const worst = Math.max(...runs.map(({ aggregated }) => aggregated.error));
  return {
    claims: [
      [
        'AggMBFGS finds the largest eigenvalue to a relative error under 1e-6',
        worst < 1e-6 ? 'Held, once the matrix is scaled' : 'Did not hold',
        `The worst of ${runs.length} matrices is ${error(worst)}.`,
      ],
      [
        'It is more accurate there than M-LBFGS',
        better >= 0.9 * runs.length ? 'Held' : 'Did not hold',
        `It is on ${better} of ${runs.length}, and it aggregated on ${aggregating}. Both stop by one rule, and the line searches differ.`,
      ],
    ],
    markdown: [
      title,
      `AggMBFGS with MALS against M-LBFGS with classical Armijo, both with memory 3 and the paper's recipe, on ${runs.length} of its ` +
        `${Object.keys(PAPER_MATRICES).length} symmetric matrices, from the SuiteSparse Matrix Collection (Davis and Hu). Cells are iterations / relative error ` +
        'against Krylov–Schur at a tolerance of 1e-12. The last column is our default.',
      table(
        ['Matrix', 'Order', 'λ', 'AggMBFGS', 'M-LBFGS', "Paper's AggMBFGS", "Paper's M-LBFGS", 'Tuned'],
        runs.map(({ name, order, eigenvalue, printed, aggregated, limited, tuned }) => [
          name,
          order,
          eigenvalue.toPrecision(10),
          cell(aggregated),
          cell(limited),
          `${printed[0]} / ${error(printed[1])}`,
          error(printed[2]),
          cell(tuned),
        ]),
      ),
    ],
  };
}
