export const options = { lineSearch: 'mals' };
