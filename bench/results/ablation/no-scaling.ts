// The paper's W₀ = I, in place of our diagonal.
export const scaling = () => 1;
