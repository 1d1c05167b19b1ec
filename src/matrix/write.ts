/** A vector as a Matrix Market array of one column. Every value reads back exactly. */
export function vectorToMatrixMarket(
  vector: { real: ArrayLike<number>; imaginary?: ArrayLike<number> },
  comment: string,
): string {
  const { real, imaginary } = vector;
  const header = [
    `%%MatrixMarket matrix array ${imaginary ? 'complex' : 'real'} general`,
    ...(comment ? comment.split(/\r\n|\r|\n/).map((line) => `% ${line}`) : []),
    `${real.length} 1`,
  ];
  const entries = Array.from(real, (value, i) => (imaginary ? `${value} ${imaginary[i]}` : String(value)));
  return `${header.join('\n')}\n${entries.join('\n')}\n`;
}
