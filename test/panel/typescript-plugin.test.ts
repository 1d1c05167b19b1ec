// The built plug-in in a real TypeScript server, with the options that VS Code gives a file outside any project.
import { fork } from 'node:child_process';
import { resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../run/scratch';

let server;
let sequence = 0;
const waiting = new Map();

function ask(command, parameters) {
  server.send({ type: 'request', seq: ++sequence, command, arguments: parameters });
  return new Promise((answer) => waiting.set(sequence, answer));
}

beforeAll(async () => {
  const flags = ['--useNodeIpc', '--disableAutomaticTypingAcquisition', '--useSingleInferredProject'];
  const plugin = ['--globalPlugins', 'aggmbfgs-typescript-plugin', '--pluginProbeLocations', resolve('.')];
  server = fork('node_modules/typescript/lib/tsserver.js', [...flags, ...plugin], { execArgv: [] });
  server.on('message', (message) => waiting.get(message.request_seq)?.(message.body));
  const options = {
    strict: true,
    module: 'preserve',
    target: 'es2022',
    allowJs: true,
    allowNonTsExtensions: true,
  };
  await ask('compilerOptionsForInferredProjects', { options });
});
afterAll(() => server.kill());
const { write } = scratchFolder();

/** Opens a file, and returns the place of its ‸. */
async function open(name, marked) {
  const fileContent = marked.replace('‸', '');
  const file = write(name, fileContent);
  await ask('updateOpen', { openFiles: [{ file, fileContent }] });
  const before = marked.slice(0, marked.indexOf('‸')).split('\n');
  return { file, line: before.length, offset: before.at(-1).length + 1 };
}

const errorsIn = async (name, text) =>
  (await ask('semanticDiagnosticsSync', await open(name, text))).map((each) => each.text);
const completionsIn = async (text, name = 'typing.ts') =>
  (await ask('completionInfo', await open(name, text)))?.entries.map((entry) => entry.name) ?? [];

const OBJECTIVE = 'export const x0 = [1];\nexport const f = (x: number[]) => x[0];\n';
const IMPORTS = `import text from './data.csv';
import more from './More.TSV';
import { Matrix } from 'ml-matrix';
import fs, { readFileSync, writeFileSync } from 'node:fs';
import { readFile } from 'fs/promises';
import { join } from 'node:path';
const rows = (text + more).split('\\n').map((line) => line.split(',').map(Number));
const lines = readFileSync(join(__dirname, 'data.csv'), 'utf8').split('\\n').map((line) => line.length);
const later = await readFile(new URL('data.csv', import.meta.url), 'utf8');
export const all = [new Matrix(rows).norm(), lines, later.trim(), fs.statSync, writeFileSync, import.meta.dirname];
`;
for (const name of ['data.csv', 'More.TSV', 'project/data.csv', 'project/More.TSV']) write(name, '1,2');

describe('what a run provides', () => {
  it('is known in an objective file, and in no other file of its project', async () => {
    expect(await errorsIn('fit.ts', IMPORTS + OBJECTIVE)).toEqual([]);
    const errors = (await errorsIn('other.ts', IMPORTS)).join('\n');
    for (const name of ['./data.csv', 'ml-matrix', 'node:fs', '__dirname'])
      expect(errors).toContain(`'${name}'`);
    await ask('configure', { preferences: { includeCompletionsForModuleExports: true } });
    expect(await completionsIn('export const a = 1;\nMatri‸')).not.toContain('Matrix');
  });

  it('follows a file that becomes an objective, and stops being one', async () => {
    expect(await errorsIn('other.ts', IMPORTS + OBJECTIVE)).toEqual([]);
    expect((await errorsIn('other.ts', IMPORTS)).join()).toContain('ml-matrix');
  });

  it("is known under a project's own options", async () => {
    write(
      'project/tsconfig.json',
      '{ "compilerOptions": { "module": "nodenext", "lib": ["es2022", "dom"] } }',
    );
    expect(await errorsIn('project/common.ts', IMPORTS + OBJECTIVE)).toEqual([]);
    expect(await errorsIn('project/modern.mts', IMPORTS + OBJECTIVE)).toEqual([]);
  });

  it('leaves true mistakes marked', async () => {
    const text = `import a from './data.csv';\nimport b from './lost.csv';\nimport { Matrx } from 'ml-matrix';
      import c from 'absent';\nconst n: number = a;\nmissing(b, c, Matrx, n.size);\n${OBJECTIVE}`;
    expect(await errorsIn('wrong.ts', text)).toEqual(
      [/lost\.csv/, /Matrx/, /absent/, /'string' is not assignable/, /missing/, /size/].map((each) =>
        expect.stringMatching(each),
      ),
    );
  });

  it('completes ml-matrix', async () => {
    expect(await completionsIn(`import { Matrix } from 'ml-matrix';\n${OBJECTIVE}Matrix.eye(2).‸`)).toContain(
      'mmul',
    );
  });
});

describe('options', () => {
  it.each([
    'export const options = { seed: 1, ‸ };',
    'export const options = {\n  seed: 1,\n  me‸\n} as const;',
    'exports.options = {‸, seed: 1 };',
    'export default { x0, f, options: { seed: 1,‸} };',
  ])('offers the names that are left in %j', async (text) => {
    const names = await completionsIn(OBJECTIVE + text);
    expect(names).toEqual(expect.arrayContaining(['memory', 'maximize']));
    for (const name of ['seed', 'which', 'Math']) expect(names).not.toContain(name);
  });

  it('offers the choices of one', async () => {
    expect(await completionsIn(`${OBJECTIVE}export const options = { recipe: 'p‸' };`)).toEqual([
      'tuned',
      'paper',
    ]);
    expect(await completionsIn(`${OBJECTIVE}export const options = { recipe: ‸ };`)).toEqual([
      "'tuned'",
      "'paper'",
    ]);
    expect(await completionsIn(`${OBJECTIVE}export const options = { memory: Ma‸ };`)).toContain('Math');
  });

  it('explains one', async () => {
    const place = await open('typing.ts', `${OBJECTIVE}export const options = { time‸Limit: 5 };`);
    const explanation = /most seconds.*Default: none/s;
    expect((await ask('quickinfo', place)).documentation).toMatch(explanation);
    const [details] = await ask('completionEntryDetails', { ...place, entryNames: ['timeLimit'] });
    expect(details.documentation[0].text).toMatch(explanation);
  });

  it.each(['export const options = { ‸ };', `${OBJECTIVE}function g() { const options = { ‸ }; }`])(
    'leaves %j alone',
    async (text) => expect(await completionsIn(text)).not.toContain('memory'),
  );
});
