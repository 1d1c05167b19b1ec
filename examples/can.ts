// The can of 330 ml with the least metal, in centimetres. Set `tallest` to 1.5, and the second constraint binds too.
const volume = 330;
const tallest = 3;

export const x0 = { r: 2, h: 5 };
export const lower = 0;

export const f = ({ r, h }: typeof x0) => 2 * Math.PI * r * (r + h);

// Each constraint is [left, relation, right], with '=', '<=' or '>='.
export const constraints = ({ r, h }: typeof x0) => ({
  volume: [Math.PI * r * r * h, '=', volume],
  slim: [h, '<=', tallest * r],
});
