import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { CODE_LANGUAGES, COMMAND_NAMES } from '../../src/editor/names';
import { solverSettings } from '../../src/editor/settings-schema';

const text = readFileSync('package.json', 'utf8');
const { activationEvents, contributes, icon } = JSON.parse(text);

describe('package.json', () => {
  it('has the settings that "npm run manifest" writes', () => {
    expect(contributes.configuration[0].properties).toEqual(solverSettings());
  });

  it('declares, and refers to, exactly the commands that are registered', () => {
    const registered = COMMAND_NAMES.map((name) => `aggmbfgs.${name}`);
    expect(contributes.commands.map(({ command }: { command: string }) => command)).toEqual(registered);
    const mentioned = [...text.matchAll(/command(?:": "|:(?:toSide:)?)(aggmbfgs\.\w+)/gi)].map(
      (match) => match[1],
    );
    expect(new Set(mentioned)).toEqual(new Set(registered));
  });

  it('activates for each language that has the CodeLens', () => {
    expect(activationEvents).toEqual(
      expect.arrayContaining(CODE_LANGUAGES.map((name) => `onLanguage:${name}`)),
    );
  });

  it('names only media that exist', () => {
    const pages = contributes.walkthroughs[0].steps.map(
      ({ media }: { media: { markdown: string } }) => media.markdown,
    );
    expect([icon, ...pages].filter((path) => !existsSync(path))).toEqual([]);
  });
});
