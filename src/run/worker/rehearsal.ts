// V8 compiles a function when it is first called, and optimises it later still. A rehearsal pays for that off the clock.
import { rewrite } from '../../autodiff/rewrite';
import { generalSweep } from '../../autodiff/sweep';
import { minimizeProblem } from '../../solve/solve';
import type { Problem } from '../../solver/types';

const SOURCE = `function* module(link) {
  var x0 = [-1.2, 1]; link.publish("x0", x0); yield;
  function f([a, b], { c }) { let sum = 0; for (let i = 0; i < x0.length; i++) if (a > 0) sum += Math.exp(-a) * (b - x0[i]) ** 2; return (t) => sum; }
}`;

const QUARTIC: Problem = {
  value: ([a, b]) => a ** 4 + (b - a) ** 2 + b * b,
  gradient: ([a, b], g) => g.set([4 * a ** 3 - 2 * (b - a), 4 * b - 2 * a]),
};

/** Goes once through what every objective's run needs. It runs no user's code, and leaves no trace. */
export function rehearse(): void {
  rewrite(SOURCE);
  generalSweep();
  minimizeProblem(QUARTIC, [1, 2], {});
}
