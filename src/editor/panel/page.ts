import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** The page holds no data: the script builds everything from messages, as text nodes. */
export function pageHtml(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(18).toString('base64');
  const address = (name: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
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
    <link rel="stylesheet" nonce="${nonce}" href="${address('style.css')}">
  </head>
  <body>
    <script nonce="${nonce}" src="${address('panel.js')}"></script>
  </body>
</html>`;
}
