import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { eventually } from '../harness/eventually.mjs';
import { edit, file, run, vscode, write } from './editor-api.mjs';

const DRAG = `export function drag(speed: number): number {
  const force = speed * speed;
  if (speed < 0) throw new Error('backwards');
  return force;
}
`;
const BOAT = `import { drag } from './drag é';
export const x0 = [3, 4];
export function f(speed: number, mass: number): number {
  const weight: number = 10 * mass;
  console.log('weight', weight);
  return drag(speed) + weight;
}
`;

describe('Debug Objective', () => {
  const path = process.env.PATH;
  let tracker, stops, output, running;

  before(async () => {
    // The debugger runs in this process, and must do without an installed Node.
    process.env.PATH = file('nothing').fsPath;
    await write('debug/drag é.ts', DRAG);
    await write('debug/boat.ts', BOAT);
    tracker = vscode.debug.registerDebugAdapterTrackerFactory('*', {
      createDebugAdapterTracker: (session) => ({
        onWillStartSession: () => running.add(session),
        onWillStopSession: () => running.delete(session),
        onDidSendMessage({ event, body }) {
          if (event === 'stopped') stops.push({ session, ...body });
          if (event === 'output' && body.category !== 'telemetry') output += body.output;
        },
      }),
    });
  });
  beforeEach(() => ([stops, output, running] = [[], '', new Set()]));
  afterEach(async () => {
    vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
    if (running.size > 0) await vscode.debug.stopDebugging();
    await ended();
  });
  after(() => {
    process.env.PATH = path;
    tracker.dispose();
  });

  const ended = () => eventually(() => assert.equal(running.size, 0, output));
  const breakAt = (name, line, condition) =>
    vscode.debug.addBreakpoints([
      new vscode.SourceBreakpoint(
        new vscode.Location(file(name), new vscode.Position(line - 1, 0)),
        true,
        condition,
      ),
    ]);

  /** Waits for a pause, checks its place and the values of some expressions there, and goes on. */
  async function pausesAt(place, values, then = 'continue') {
    const { session, threadId } = await eventually(() => stops.shift() ?? assert.fail(`No pause. ${output}`));
    const [frame] = (await session.customRequest('stackTrace', { threadId, levels: 1 })).stackFrames;
    assert.equal(`${basename(decodeURIComponent(frame.source.path))}:${frame.line}`, place);
    for (const [expression, value] of Object.entries(values)) {
      const { result } = await session.customRequest('evaluate', {
        expression,
        frameId: frame.id,
        context: 'watch',
      });
      assert.equal(result, String(value), expression);
    }
    if (then) await session.customRequest(then, { threadId });
  }

  it('stops at breakpoints in f and in its imports, once, with plain numbers', async () => {
    breakAt('debug/boat.ts', 5);
    breakAt('debug/drag é.ts', 4);
    assert.equal(await run('debugObjective', file('debug/boat.ts')), true);
    await pausesAt('boat.ts:5', { speed: 3, mass: 4, weight: 40, 'drag(2)': 4 });
    await pausesAt('drag é.ts:4', { force: 9 });
    await ended();
    assert.deepEqual(stops, []);
    assert.match(output, /weight 40\s+f = 49/);
    // The output begins with the command. With this flag, about one launch in thirty dies in V8.
    assert.doesNotMatch(output, /--inspect-brk/);
  });

  it('ends a paused session, stops in f at the given point, and then where it throws', async () => {
    await run('debugObjective', file('debug/boat.ts'));
    await pausesAt('boat.ts:4', { speed: 3 }, null);
    await run('debugObjective', file('debug/boat.ts'), { x0: [-2, 1], exportName: 'f' });
    await pausesAt('boat.ts:4', { speed: -2, mass: 1 }, 'next');
    await pausesAt('boat.ts:5', { weight: 10 });
    await pausesAt('drag é.ts:3', { force: 4 });
    await ended();
    assert.match(output, /backwards\s+at .*drag é\.ts:3/);
  });

  it("stops in a fit's model at the point that a condition picks", async () => {
    await write('debug/line.csv', 't,y\n1,2\n2,4\n3,6\n');
    const head = "export const data = { file: 'line.csv', x: 't', y: 'y' };\nexport const x0 = { slope: 3 };";
    const uri = await write(
      'debug/line.ts',
      `${head}\nexport function model(t, { slope }) {\n  return slope * t;\n}`,
    );
    breakAt('debug/line.ts', 4, 't === 2');
    await run('debugObjective', uri);
    await pausesAt('line.ts:4', { t: 2, slope: 3 });
    await ended();
    assert.match(output, /f = 14/);
  });

  it('stops at breakpoints in a method file, on the problem that it did not solve', async () => {
    const text =
      'export function lineSearch({ f0, slope0, iteration }) {\n  const step = -f0 / slope0;\n  return iteration < 2 ? step : 0;\n}';
    const uri = await write('debug/search.ts', text);
    await run('raceMethod', uri, { problems: ['HILBERTA'], set: { n: 4 } });
    breakAt('debug/search.ts', 3, 'iteration === 1');
    assert.equal(await run('debugMethod', uri), true);
    await pausesAt('search.ts:3', { iteration: 1, 'step > 0': true });
    await ended();
    assert.match(output, /search\.ts on HILBERTA\s+\w+: f = \S+ after \d+ iterations/);
  });

  it('saves an edit first, and reads the file again on Restart', async () => {
    const text = (a) => `export const x0 = { a: ${a} };\nexport const f = ({ a }) =>\n  a * a;\n`;
    const uri = await write('debug/named.js', text(1));
    await edit(uri, text(2));
    await run('debugObjective', uri);
    await pausesAt('named.js:3', { a: 2 }, null);
    await (await edit(uri, text(5))).save();
    await vscode.commands.executeCommand('workbench.action.debug.restart');
    await pausesAt('named.js:3', { a: 5 });
    await eventually(() => assert.match(output, /f = 25/));
  });

  it("writes relative paths in the workspace's folder", async () => {
    const text = "import { writeFileSync } from 'node:fs';\nwriteFileSync('.debugged', 'here');\n";
    await run(
      'debugObjective',
      await write('debug/writes.ts', `${text}export const x0 = [1], f = (x) => x[0];`),
    );
    await pausesAt('writes.ts:3', {});
    await ended();
    assert.equal(String(await vscode.workspace.fs.readFile(file('.debugged'))), 'here');
  });

  it('shows the place of a syntax error', async () => {
    await run(
      'debugObjective',
      await write('debug/syntax.ts', 'export const x0 = [1];\n\nexport const f = (x) => x[0] * ;\n'),
    );
    await eventually(() => {
      const { document, selection } = vscode.window.activeTextEditor;
      assert.deepEqual([basename(document.fileName), selection.active.line + 1], ['syntax.ts', 3]);
    });
  });
});
