import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFont } from 'fonteditor-core';
import { Parser } from 'saxen';
import { describe, expect, it } from 'vitest';
import { commandInFolder } from './command';

const { folder, write, run } = commandInFolder();
cpSync('examples', folder, { recursive: true });
const hasPoppler = !!process.env.CI || spawnSync('pdftotext', ['-v']).status === 0;

/** The texts of an SVG file, which must be well formed. */
function textsOf(name) {
  const [parser, texts] = [new Parser(), []];
  parser.on('text', (text, decode) => texts.push(decode(text)));
  for (const event of ['error', 'warn']) parser.on(event, (error) => expect.unreachable(String(error)));
  parser.parse(readFileSync(join(folder, name), 'utf8'));
  return texts;
}

describe('--plot', () => {
  it.each([
    ['minimize rosenbrock.ts', 'Gradient norm'],
    ['minimize rosenbrock.ts --quantity step', 'Step length α'],
    ['minimize box.ts --figure landscape', 'height ≤ 4'],
    ['minimize cooling.ts', '95% band'],
    ['minimize HILBERTA --memory 1,2', 'Memory'],
    ['eig laplacian.mtx --count 3', 'Number'],
    ['suite HILBERTA CHNROSNB --method aggmbfgs,mlbfgs', 'Evaluations, relative to the best'],
    ['suite HILBERTA CHNROSNB --figure data-profile', 'Problems solved'],
  ])('%s', (line, text) => {
    expect(run(`${line} --plot a.svg`).status).toBe(0);
    expect(textsOf('a.svg')).toContain(text);
  });

  it("keeps a user's names as text, and embeds their letters", () => {
    const name = '<b>&"Δθ Ж';
    write(
      'names.ts',
      `export const x0 = { '${name}': 1, y: 2 };\nexport const f = (v) => (v['${name}'] - 3) ** 2 + v.y ** 2;`,
    );
    run('minimize names.ts --figure landscape --plot names.svg');
    expect(textsOf('names.svg').join()).toContain(name);
    const [, base64] = /base64,([^)]*)/.exec(readFileSync(join(folder, 'names.svg'), 'utf8'));
    const { cmap } = createFont(Buffer.from(base64, 'base64'), { type: 'ttf' }).get();
    expect([...'Δθ Ж'].filter((letter) => !cmap[letter.codePointAt(0)])).toEqual([]);
  });

  it.runIf(hasPoppler)('writes a PDF of vectors, whose embedded font has the minus of 10⁻²', () => {
    run('minimize rosenbrock.ts --plot a.pdf');
    const read = (program, ...words) => execFileSync(program, words, { cwd: folder, encoding: 'utf8' });
    expect(read('pdftotext', 'a.pdf', '-')).toMatch(/10⁻[²⁴⁶]/);
    expect(read('pdffonts', 'a.pdf').trim().split('\n').slice(2)).toEqual([
      expect.stringMatching(/DejaVuSans .* yes yes yes/),
    ]);
    expect(readFileSync(join(folder, 'a.pdf'), 'latin1')).not.toContain('/Subtype /Image');
  });

  it('names the figures that the runs can give, where they cannot give the one asked for', () => {
    const { status, stderr } = run('minimize rosenbrock.ts --figure fit --plot no.svg');
    expect([status, existsSync(join(folder, 'no.svg'))]).toEqual([2, false]);
    expect(stderr).toMatch(/"fit" needs a fit.*These runs give: convergence/);
  });
});

it('what draws files is in no bundle that is loaded at start-up', () => {
  const has = (name) => readFileSync(`dist/${name}.js`, 'utf8').includes('FontFile2');
  expect(['figures', 'cli', 'index', 'worker', 'extension', 'editor/main'].filter(has)).toEqual(['figures']);
});
