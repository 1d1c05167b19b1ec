import assert from 'node:assert/strict';
import { Editor } from '../harness/editor.mjs';

/**
 * Gives the enclosing `describe` one window for all its tests, since a start takes many seconds.
 * Returns a function that declares a test, and hands it the window.
 */
export function inOneWindow(options) {
  let editor;
  before(async () => void (editor = await Editor.start(options)));
  after(() => editor?.stop());
  return (title, body) =>
    it(title, async () => {
      try {
        await body(editor);
        assert.deepEqual(editor.panelErrors.splice(0), []);
      } catch (error) {
        await editor.screenshot(`failed-${title.replace(/\W+/g, '-')}`);
        await editor.page.keyboard.press('Escape');
        throw error;
      }
    });
}
