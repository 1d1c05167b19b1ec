import { Budget } from '../solver/budget';
import { Loop } from '../solver/loop';
import { noModification } from '../solver/modification';
import type { Plan } from '../solver/plan';
import type { ProblemWalk } from '../solver/problem-walk';
import type { LoopState, Verdict } from '../solver/stopping/stopping-rule';

const END: Verdict = { kind: 'end', status: 'stalled', message: '' };

/** Runs from where the walk stands until `isOver`, or until no step is found. Returns the last state. */
export type Descent = (isOver: (state: LoopState) => boolean) => LoopState;

/** The solver's own loop, for a review's short minimisations. They spend the run's evaluations, but not its iterations. */
export function descentOn(walk: ProblemWalk, parts: Pick<Plan, 'initial' | 'memory' | 'search'>): Descent {
  let test: Parameters<Descent>[0];
  const loop = new Loop({
    vectors: walk.vectors,
    walk,
    plan: { method: 'lbfgs', recipe: 'tuned', modification: noModification, refined: false, ...parts },
    rule: { judge: (state) => (test(state) ? END : undefined), stuck: () => END, progress: () => '' },
    budget: new Budget({}),
    observer: {},
  });
  return (isOver) => {
    test = isOver;
    loop.proceed();
    return loop;
  };
}
