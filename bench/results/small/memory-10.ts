export const options = { memory: 10 };
