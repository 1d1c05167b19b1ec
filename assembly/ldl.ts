// A sparse LDLᵀ, and sweeps through its L. src/linalg/ldl.ts lays out the supernodes.
export { gather, scatterAdd } from './ldl/columns';
export { assemble, clear, eliminate, pack, update } from './ldl/factor';
export { locate } from './ldl/locate';
export { sweep, sweepTransposed } from './ldl/sweeps';
