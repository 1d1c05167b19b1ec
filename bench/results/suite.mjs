import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';

const DATA = '../shared/cutest/data';
export const WITH_DATA = existsSync(DATA) ? ` --data ${DATA}` : '';

export const isSolved = ({ status }) => status === 'converged';

/** Runs `aggmbfgs LINE`, and gives the command for the page, its results by problem, and its tables. */
export function suite(name, line) {
  const file = `build/results/${name}.aggmbfgs.json`;
  mkdirSync('build/results', { recursive: true });
  const aggmbfgs = (words) => {
    const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: 1e9 };
    const { status, stdout } = spawnSync(process.execPath, ['dist/cli.js', ...words.split(' ')], options);
    if (status > 1) throw new Error(`"aggmbfgs ${words}" was refused.`);
    return stdout;
  };
  const results = JSON.parse(aggmbfgs(`${line} --output ${file} --json`));
  const [runs, summary] = aggmbfgs(`show ${file} --format markdown`).trim().split('\n**Summary**\n');
  const problems = [...new Set(results.map((result) => result.name))];
  return {
    command: `    aggmbfgs ${line.replace(/\.\.\/shared\/\S+/g, 'DIR')}`,
    problems: problems.map((problem) => results.filter((result) => result.name === problem)),
    runs: runs.trim(),
    summary: summary?.trim(),
  };
}
