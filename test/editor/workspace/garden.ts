// The largest bed for 20 m of fence, less a cost for leaving that length. The wall allows a width of 3 m.
export const x0 = { width: 1, length: 2 };
export const bounds = { width: [0.5, 3] };
export const options = { maximize: true };
export const f = ({ width, length }: typeof x0) => width * length - (2 * (width + length) - 20) ** 2 / 3;
