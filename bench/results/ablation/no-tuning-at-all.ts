export const options = { recipe: 'paper' };
