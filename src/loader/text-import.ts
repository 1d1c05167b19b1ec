/** The files that an objective imports as a string. */
export const TEXT_IMPORT = /\.(csv|tsv|txt)$/i;
