// The editor as a user has it: a window to click in and read from.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { launchBrowser } from './browser.mjs';
import { eventually, PATIENCE } from './eventually.mjs';
import { startServer } from './server.mjs';

const PANEL_FRAME = 'iframe.webview.ready[src*="aggmbfgs"]';
const SCREENSHOTS = 'build/screenshots';
export const WINDOW = { width: 1440, height: 1000 };

export class Editor {
  /** Uncaught errors and breaches of the content policy in the panel's page. */
  panelErrors = [];

  static async start(options) {
    const server = await startServer(options);
    const browser = await launchBrowser();
    const context = await browser.newContext({
      viewport: WINDOW,
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options?.screen,
    });
    if (options?.initScript) await context.addInitScript(options.initScript);
    const editor = new Editor(server, browser, await context.newPage());
    await editor.page.goto(`${server.address}?folder=${encodeURIComponent(server.workspace)}`);
    await editor.file('small.mtx').waitFor();
    return editor;
  }

  constructor(server, browser, page) {
    Object.assign(this, { server, browser, page });
    page.setDefaultTimeout(PATIENCE);
    page.on('pageerror', (error) => error.stack?.includes('panel.js') && this.panelErrors.push(error.stack));
    page.on('console', (message) => {
      const ours = /panel\.js|webview\/style\.css/.test(message.location().url);
      if (ours && message.type() === 'error') this.panelErrors.push(message.text());
    });
    this.panel = page.frameLocator(PANEL_FRAME).frameLocator('#active-frame');
    this.input = page.locator('.quick-input-widget .quick-input-box input');
  }

  async stop() {
    await this.browser.close();
    await this.server.stop();
  }

  path(name) {
    return join(this.server.workspace, name);
  }

  /** Known once the extension has stored something. */
  historyFolder() {
    const storage = this.path('../data/User/workspaceStorage');
    this.folder ??= readdirSync(storage, { recursive: true }).find((name) => name.endsWith('history'));
    return join(storage, this.folder);
  }

  /** The text of each stored experiment. */
  history() {
    return readdirSync(this.historyFolder()).map((name) =>
      readFileSync(join(this.historyFolder(), name), 'utf8'),
    );
  }

  file(name) {
    return this.page.locator('.explorer-folders-view').getByRole('treeitem', { name, exact: true });
  }

  textOf(name) {
    return this.page.locator(`.monaco-editor[data-uri$="/${name}"]`);
  }

  /** By name where the Explorer has no row for it in view. */
  async open(name) {
    if (await this.file(name).isVisible()) await this.file(name).click();
    else await this.quickOpen(this.path(name), name);
    await this.textOf(name).waitFor();
  }

  write(name, text) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text);
  }

  /** Throws unsaved edits away. */
  async closeAll() {
    await this.command('View: Close All Editor Groups');
    await eventually(async () => {
      const discard = this.page.getByRole('button', { name: "Don't Save" });
      if (await discard.isVisible()) await discard.click();
      assert.equal(await this.page.locator('.tabs-container .tab').count(), 0);
    });
  }

  /** During start-up a menu may lack the extension's items, or close by itself: it is opened until a click lands. */
  async chooseFromMenu(target, name) {
    const item = this.page.getByRole('menuitem', { name });
    await eventually(async () => {
      if (await this.page.getByRole('menu').count()) await this.page.keyboard.press('Escape');
      await target.click({ button: 'right' });
      await item.hover({ timeout: 2000 });
      // A menu ignores the mouse for a moment after it opens.
      await this.page.waitForTimeout(250);
      await item.click({ timeout: 2000 });
      await item.waitFor({ state: 'detached', timeout: 5000 });
    });
  }

  /** Likewise the palette, which lists the commands known when it opened. */
  command(title) {
    return this.quickOpen(`>${title}`, title);
  }

  async quickOpen(typed, title) {
    await eventually(async () => {
      if (await this.input.isVisible()) await this.input.press('Escape', { timeout: 3000 });
      await this.page.locator('.command-center-center').click({ timeout: 3000 });
      await this.input.fill(typed, { timeout: 3000 });
      await this.row(title).waitFor({ timeout: 3000 });
      // A click that is slow may still land, and must not be made twice.
      await this.row(title).click({ timeout: 20_000 });
    });
  }

  row(text) {
    return this.page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first();
  }

  pick(text) {
    return this.row(text).click();
  }

  lens(name, within = this.page) {
    return within.locator('.codelens-decoration').getByRole('button', { name });
  }

  /**
   * Goes into the file's text first. When any CodeLens provider registers, as TypeScript's do long after a start,
   * the editor turns all links to plain text and asks for them anew. If the text loses the focus in that moment,
   * it drops the request until the focus is back.
   */
  async clickLens(file, name) {
    await this.textOf(file).getByRole('textbox').focus();
    await this.lens(name, this.textOf(file)).click();
  }

  button(name) {
    return this.panel.getByRole('button', { name, exact: true });
  }

  /** Waits until the panel shows this file in this state, with this many runs where that is given. */
  async shows(title, state, runs) {
    await eventually(async () => {
      const seen = await this.panel.locator('main').evaluate((main) => ({
        title: main.querySelector('h1')?.textContent,
        state: main.querySelector('#answer .state')?.textContent,
        running: main.querySelector('#run').textContent === 'Stop',
        runs: main.querySelectorAll('#results tbody tr').length,
      }));
      assert.deepEqual(seen, { title, state, running: state === 'Running', runs: runs ?? seen.runs });
    });
  }

  /** Does something that starts an experiment, and waits until that one has replaced the last. */
  async starting(action) {
    const open = await this.page.locator(PANEL_FRAME).count();
    const before = open ? await this.panel.locator('main').getAttribute('data-experiment') : null;
    await action();
    await this.panel.locator(`main[data-experiment]:not([data-experiment="${before}"])`).waitFor();
  }

  /** Opens an objective and clicks its CodeLens. */
  async run(name, lens = 'Run AggMBFGS') {
    await this.open(name);
    await this.starting(() => this.clickLens(name, lens));
  }

  async computeEigenvalue(name) {
    await this.starting(() => this.chooseFromMenu(this.file(name), 'Compute Largest Eigenvalue'));
  }

  /** Opens the panel's Options or Export drawer, if it is not open. */
  async drawer(name) {
    const drawer = this.panel.getByRole('group', { name, exact: true });
    if (!(await drawer.isVisible())) await this.button(name).click();
    return drawer;
  }

  async choose(dropdown, option) {
    await this.panel.getByRole('combobox', { name: dropdown }).click();
    await this.panel.getByRole('option', { name: option, exact: true }).click();
  }

  async text(selector) {
    return this.panel.locator(selector).innerText();
  }

  async answer() {
    return Number((await this.panel.locator('#answer .value').innerText()).split('=')[1]);
  }

  /** The answer's variables, each as "name = value". */
  variables() {
    return this.panel.locator('#answer .variables li').allInnerTexts();
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** The text of each cell, row by row. */
  rows(table) {
    return this.panel
      .locator(`${table} tbody tr`)
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText)));
  }

  /** Accepts the save dialog, which must offer this name, and returns what was written. */
  async saveAs(name) {
    await eventually(async () => assert.equal(await this.input.inputValue(), this.path(name)));
    // The dialog ignores Enter while it is listing the folder.
    return eventually(async () => {
      if (await this.input.isVisible()) await this.input.press('Enter', { timeout: 1000 });
      return readFileSync(this.path(name));
    });
  }

  /** Gives an open file dialog this name. */
  async answerDialog(name) {
    // While it is hidden, the box still holds the last dialog's path.
    await this.input.waitFor();
    await eventually(async () =>
      assert.ok((await this.input.inputValue()).startsWith(this.server.workspace)),
    );
    await eventually(async () => {
      if (await this.input.isVisible()) {
        await this.input.fill(this.path(name), { timeout: 1000 });
        await this.input.press('Enter', { timeout: 1000 });
      }
      await this.input.waitFor({ state: 'hidden', timeout: 2000 });
    });
  }

  /** Waits until the panel's text matches. */
  says(pattern) {
    return eventually(async () => assert.match(await this.text('main'), pattern));
  }

  /** The labels, descriptions and details of the open list. */
  items() {
    return this.page.locator('.quick-input-list .monaco-list-row').allInnerTexts();
  }

  async theme(name, bodyClass) {
    await this.command('Preferences: Color Theme');
    await this.page.locator('.quick-input-box input[placeholder*="Color Theme"]').fill(name);
    await this.pick(name);
    await this.panel.locator(`body.${bodyClass}`).waitFor();
  }

  /** Drags the edge that the panel shares with the files. Returns the width that it had. */
  async setPanelWidth(width) {
    const { mouse } = this.page;
    const box = await this.page.locator(PANEL_FRAME).boundingBox();
    const isLast = box.x + box.width > this.page.viewportSize().width - 50;
    const [edge, inwards] = isLast ? [box.x - 1, 1] : [box.x + box.width + 1, -1];
    await mouse.move(edge, box.y + 300);
    await mouse.down();
    await mouse.move(edge + inwards * (box.width - width), box.y + 300, { steps: 3 });
    await mouse.up();
    await eventually(async () =>
      assert.ok(Math.abs((await this.page.locator(PANEL_FRAME).boundingBox()).width - width) < 3),
    );
    return box.width;
  }

  /** Nothing scrolls sideways, and no number is broken over two lines or runs out of its card. */
  showsWholeNumbers() {
    const faults = (html) =>
      [
        ...[html, ...html.querySelectorAll('.scroller, .answer')].filter(
          (box) => box.scrollWidth > box.clientWidth,
        ),
        ...[...html.querySelectorAll('.unbroken, .variables strong')].filter(
          (text) => text.getClientRects().length > 1,
        ),
      ].map((found) => found.outerHTML.slice(0, 80));
    return eventually(async () => assert.deepEqual(await this.panel.locator('html').evaluate(faults), []));
  }

  async screenshot(name) {
    mkdirSync(SCREENSHOTS, { recursive: true });
    await this.page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
  }
}
