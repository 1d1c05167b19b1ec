/** R, for M = R Rᵀ. In z = Rᵀx, the pencil is an ordinary symmetric matrix, and orthogonality in M the ordinary one. */
export interface MassRoot {
  rank: number;
  /** With its diagonal scaled to 1, M is far from singular. */
  wellConditioned?: boolean;
  /** target = R v or R⁻¹v, or the same with Rᵀ. `target` may be v. A singular R cannot solve. */
  apply(target: Float64Array, v: Float64Array, action: 'multiply' | 'solve', transposed: boolean): void;
  /** In buckling: x ← K⁻¹Gx, which gives an eigenvector the right forces at penalties and multipliers. */
  purify?(x: Float64Array): void;
}
