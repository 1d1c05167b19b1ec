// The paper's test problems, from CUTEst (Gould, Orban and Toint, 2015).
import { join } from 'node:path';
import * as arrowhead from './cutest/arrowhead';
import * as banded from './cutest/banded';
import { BA_L1LS, BA_L1SPLS } from './cutest/bundle-adjustment';
import { diffractionFit } from './cutest/diffraction';
import * as leastSquares from './cutest/least-squares';
import * as rosenbrock from './cutest/rosenbrock';
import * as scattered from './cutest/scattered';
import * as yatp from './cutest/yatp';
import type { Definition, Instance } from './definition';
import { PROBLEM_SIZES } from './names';

const { curly, ...otherBanded } = banded;
const { dixmaan, ...otherScattered } = scattered;

const DEFINITIONS: Record<string, Definition> = {
  ...arrowhead,
  ...otherBanded,
  ...leastSquares,
  ...rosenbrock,
  ...otherScattered,
  ...yatp,
  'BA-L1LS': BA_L1LS,
  'BA-L1SPLS': BA_L1SPLS,
  BROYDNBDLS: banded.BRYBND,
  CURLY10: curly(10),
  CURLY20: curly(20),
  CURLY30: curly(30),
  DIXMAANA: dixmaan(0, 0.125, 0),
  DIXMAANB: dixmaan(0.0625, 0.0625, 0),
  DIXMAANC: dixmaan(0.125, 0.125, 0),
  DIXMAAND: dixmaan(0.26, 0.26, 0),
  DIXMAANE: dixmaan(0, 0.125, 1),
  DIXMAANF: dixmaan(0.0625, 0.0625, 1),
  DIXMAANG: dixmaan(0.125, 0.125, 1),
  DIXMAANH: dixmaan(0.26, 0.26, 1),
  DIXMAANI: dixmaan(0, 0.125, 2),
  DIXMAANJ: dixmaan(0.0625, 0.0625, 2),
  DIXMAANK: dixmaan(0.125, 0.125, 2),
};

/** The named problem, or undefined if it needs measurements and there is no `dataFolder` to read them from. */
export function cutestProblem(
  name: string,
  dataFolder?: string,
  n = PROBLEM_SIZES[name],
): Instance | undefined {
  if (name in DEFINITIONS) return DEFINITIONS[name](n);
  return dataFolder === undefined ? undefined : diffractionFit(join(dataFolder, `${name}.json`), n);
}
