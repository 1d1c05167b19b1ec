export const options = { memory: 5 };
