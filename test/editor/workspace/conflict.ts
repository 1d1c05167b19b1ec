export const x0 = { chairs: 1, tables: 1 };
export const lower = 0;
export const f = ({ chairs, tables }: typeof x0) => 3 * chairs + 2 * tables;
export const constraints = ({ chairs, tables }: typeof x0) => ({
  orders: [chairs + tables, '>=', 100],
  hours: [2 * chairs + 3 * tables, '<=', 150],
});
