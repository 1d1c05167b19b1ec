// A scalar W₀, as in the textbook's L-BFGS, in place of our diagonal.
export function scaling({ s, y }) {
  let [sy, yy] = [0, 0];
  for (let i = 0; i < s.length; i++) [sy, yy] = [sy + s[i] * y[i], yy + y[i] * y[i]];
  return sy / yy;
}
