// The Extensions view shows only `https:` and `data:` images, and follows no link to a file.
import { existsSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const CODE_OR_LINK = /```[^]*?```|`[^`\n]*`|(!?)\[((?:`[^`\n]*`|[^[\]`])*)\]\(([^)\s]+)\)/g;
const isOutside = (target) => /^(https?|mailto):/.test(target);

/** A Markdown file that stands alone: its pictures are in it, and the manual pages that it links to follow it. */
export function extensionPage(file, { withManual }) {
  const pages = [file];
  const anchorOf = (page) => `page-${posix.basename(page, '.md').toLowerCase()}`;

  function rewrite(page) {
    return readFileSync(page, 'utf8').replace(CODE_OR_LINK, (whole, isImage, label, target) => {
      if (target === undefined || isOutside(target)) return whole;
      const path = posix.join(posix.dirname(page), target.replace(/#.*/, ''));
      if (!existsSync(path)) return label;
      if (isImage)
        return `![${label}](data:image/${posix.extname(path).slice(1)};base64,${readFileSync(path, 'base64')})`;
      if (!withManual || !/^docs\/.*\.md$/.test(path)) return label;
      if (!pages.includes(path)) pages.push(path);
      return `[${label}](#${anchorOf(path)})`;
    });
  }

  let text = rewrite(file);
  // The list grows as pages link to more pages.
  for (let i = 1; i < pages.length; i++)
    text += `\n<a id="${anchorOf(pages[i])}"></a>\n\n${rewrite(pages[i])}`;
  return text;
}
