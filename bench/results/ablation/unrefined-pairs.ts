// Each pair as it was measured.
export const secant = ({ y }) => y;
