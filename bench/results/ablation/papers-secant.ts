// The paper's ȳ in place of ours.
export { secant } from '../../../examples/methods/paper';
