import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';

const FONT = 'codicon.ttf';

/**
 * The page holds no data: the script builds everything from messages, as text nodes. Script and style are
 * written into it, since fetching them through the editor would hold up the first point.
 */
export function pageHtml(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(18).toString('base64');
  const read = (name: string): string => readFileSync(join(assets.fsPath, name), 'utf8');
  const font = webview.asWebviewUri(vscode.Uri.joinPath(assets, FONT)).toString();
  const style = read('style.css').replace(`./${FONT}`, () => font);
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src 'nonce-${nonce}'`,
    `font-src ${webview.cspSource}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta property="csp-nonce" content="${nonce}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Convergence</title>
    <style nonce="${nonce}">${style}</style>
  </head>
  <body>
    <script nonce="${nonce}">${read('panel.js')}//# sourceURL=panel.js
</script>
  </body>
</html>`;
}
