interface Vector {
  real: ArrayLike<number>;
  imaginary?: ArrayLike<number>;
}

/** About 1 MB of text. A whole file may be longer than the longest string. */
const LINES_PER_PIECE = 50_000;

/** Vectors of one length as the columns of a Matrix Market array, in pieces. Every value reads back exactly. */
export function* vectorsToMatrixMarket(vectors: readonly Vector[], comment: string): Iterable<string> {
  const complex = vectors.some(({ imaginary }) => imaginary);
  const rows = vectors[0].real.length;
  yield [
    `%%MatrixMarket matrix array ${complex ? 'complex' : 'real'} general`,
    ...(comment ? comment.split(/\r\n|\r|\n/).map((line) => `% ${line}`) : []),
    `${rows} ${vectors.length}\n`,
  ].join('\n');
  for (const { real, imaginary } of vectors) {
    for (let from = 0; from < rows; from += LINES_PER_PIECE) {
      let piece = '';
      for (let i = from; i < Math.min(rows, from + LINES_PER_PIECE); i++) {
        piece += complex ? `${real[i]} ${imaginary?.[i] ?? 0}\n` : `${real[i]}\n`;
      }
      yield piece;
    }
  }
}
