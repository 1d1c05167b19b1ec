// Runs the manual's examples. A block with file=NAME is a file, and a console block is commands with what they print.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandInFolder } from './command';
import { manualPages } from './manual';

const blocksOf = (page) => [
  ...readFileSync(page, 'utf8')
    .replaceAll('\r\n', '\n')
    .matchAll(/^```(\w*)(?: file=(\S+))?\n([^]*?)^```/gm),
];
const wordsOf = (line) =>
  line.match(/'[^']*'|"[^"]*"|\S+/g).map((word) => word.replace(/^(['"])(.*)\1$/, '$2'));
const squeezed = (text) => text.replace(/\s+/g, ' ').trim();

/** "…" stands for any text. */
function patternOf(shown) {
  const parts = shown.split('…').map((part) => squeezed(part).replace(/[.*+?^${}()|[\]\\]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`);
}

describe.each(
  ['README.md', ...manualPages()].filter((page) => blocksOf(page).some(([, tag]) => tag === 'console')),
)('%s', (page) => {
  const { folder, write, aggmbfgs } = commandInFolder();

  it('prints what it shows', () => {
    cpSync('examples', join(folder, 'examples'), { recursive: true });
    for (const [, tag, file, text] of blocksOf(page)) {
      if (file) write(file, text);
      for (const [, line, shown] of tag === 'console'
        ? text.matchAll(/^\$ aggmbfgs (.*)\n((?:(?!\$ ).*\n)*)/gm)
        : []) {
        const { status, stdout, stderr } = aggmbfgs(...wordsOf(line));
        if (shown.trim()) expect.soft(squeezed(stdout || stderr), line).toMatch(patternOf(shown));
        else expect.soft(status, `${line}\n${stderr}`).not.toBe(2);
      }
    }
  });
});
