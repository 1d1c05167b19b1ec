// Windows' refusals are staged here. test/platforms meets the real ones.
import { chmodSync, lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { afterEach, expect, it, vi } from 'vitest';
import { writeAtomically } from '../../src/experiment/atomic-write';
import { scratchFolder } from '../run/scratch';

vi.mock('node:fs/promises', { spy: true });
vi.mock('node:timers/promises', () => ({ setTimeout: async () => undefined }));
afterEach(() => {
  vi.unstubAllGlobals();
  vi.mocked(rename).mockReset();
});

const { folder, write } = scratchFolder();

function refuseAsWindows(times) {
  vi.stubGlobal('process', Object.create(process, { platform: { value: 'win32' } }));
  for (let i = 0; i < times; i++)
    vi.mocked(rename).mockRejectedValueOnce(Object.assign(new Error('EPERM'), { code: 'EPERM' }));
}

it('waits for a program that has the file open for a moment', async () => {
  refuseAsWindows(3);
  await writeAtomically(write('scanned/a.csv', 'old'), 'new');
  expect(readFileSync(`${folder}/scanned/a.csv`, 'utf8')).toBe('new');
});

it('tells a file that stays open from one that is read-only, and keeps it', async () => {
  refuseAsWindows(100);
  const path = write('open/a.csv', 'old');
  await expect(writeAtomically(path, 'new')).rejects.toThrow(/another program has it open/);
  chmodSync(path, 0o444);
  await expect(writeAtomically(path, 'new')).rejects.toThrow(/permission is denied/);
  expect([readdirSync(`${folder}/open`), readFileSync(path, 'utf8')]).toEqual([['a.csv'], 'old']);
});

it.skipIf(process.platform === 'win32')('writes through a symbolic link', async () => {
  const target = write('target.csv', 'old');
  symlinkSync(target, `${folder}/link.csv`);
  await writeAtomically(`${folder}/link.csv`, 'new');
  expect([lstatSync(`${folder}/link.csv`).isSymbolicLink(), readFileSync(target, 'utf8')]).toEqual([
    true,
    'new',
  ]);
});
