// The Extensions view shows no picture that is not on the web, even a `data:` one, and follows no link to a file.
import { existsSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const CODE_OR_LINK = /```[^]*?```|`[^`\n]*`|(!?)\[((?:`[^`\n]*`|[^[\]`])*)\]\(([^)\s]+)\)/g;
/** What is left of a table's row of pictures. */
const EMPTY_ROW = /^\|( +\|)+\n/gm;
const isOutside = (target) => /^(https?|mailto):/.test(target);

/** A Markdown file that stands alone: its own pictures are left out, and the manual's pages follow it. */
export function extensionPage(file, { withManual }) {
  const pages = [file];
  const anchorOf = (page) =>
    `page-${page
      .replace(/^docs\/|\.md$/g, '')
      .replaceAll('/', '-')
      .toLowerCase()}`;

  function rewrite(page) {
    return readFileSync(page, 'utf8').replace(CODE_OR_LINK, (whole, isImage, label, target) => {
      if (target === undefined || isOutside(target)) return whole;
      const path = posix.join(posix.dirname(page), target.replace(/#.*/, ''));
      if (isImage) return '';
      if (!withManual || !/^docs\/.*\.md$/.test(path) || !existsSync(path)) return label;
      if (!pages.includes(path)) pages.push(path);
      return `[${label}](#${anchorOf(path)})`;
    });
  }

  let text = rewrite(file);
  // The list grows as pages link to more pages.
  for (let i = 1; i < pages.length; i++)
    text += `\n<a id="${anchorOf(pages[i])}"></a>\n\n${rewrite(pages[i])}`;
  return text.replace(EMPTY_ROW, '');
}
