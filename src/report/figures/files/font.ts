// The font of saved figures: a part of DejaVu Sans, which the build puts beside this bundle.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFont } from 'fonteditor-core';
import { FONT_SIZE, type Measure } from '../draw/scene';

export interface Typeface {
  /** TrueType, without kerning, so that a text is as wide as its letters together. */
  bytes: Buffer;
  measure: Measure;
  /** With these letters only. */
  subset(text: string): Buffer;
}

export function readTypeface(distFolder: string): Typeface {
  const bytes = readFileSync(join(distFolder, 'figures.ttf'));
  const { head, cmap, glyf } = createFont(bytes, { type: 'ttf' }).get();
  const codes = (text: string): number[] => [...text].map((letter) => letter.codePointAt(0) ?? 0);
  // A letter that the font lacks, such as a Chinese one, is taken to be square.
  const advance = (code: number): number => glyf[cmap[code]]?.advanceWidth ?? head.unitsPerEm;
  return {
    bytes,
    measure: (text) =>
      (FONT_SIZE * codes(text).reduce((sum, code) => sum + advance(code), 0)) / head.unitsPerEm,
    subset: (text) =>
      createFont(bytes, { type: 'ttf', subset: [...new Set(codes(text))], compound2simple: true }).write({
        type: 'ttf',
        toBuffer: true,
      }),
  };
}
