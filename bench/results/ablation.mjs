import { readdirSync } from 'node:fs';
import { suite } from './suite.mjs';

const FOLDER = 'bench/results/ablation';
/** One of each family that is quick enough to run nine times. */
const PROBLEMS = `ARGLINA ARGTRIGLS ARWHEAD BA-L1LS BDQRTIC BOX BOXPOWER BROWNAL BROYDN3DLS BROYDN7D BRYBND CHAINWOO CHNROSNB
  DIXMAANA DIXMAANE DIXMAANI ERRINROS ERRINRSM FLETBV3M HILBERTA NONCVXU2 NONDQUAR POWELLSG POWER SPARSQUR TESTQUAD TQUARTIC`;

export default function ablation() {
  const methods = ['aggmbfgs', ...readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`)];
  const problems = PROBLEMS.split(/\s+/);
  const limits = '--stop paper --max-evaluations 10000';
  const { summary } = suite('ablation', `suite ${problems.join(' ')} --method ${methods} ${limits}`);
  return [`${problems.length} CUTEst problems, one of each family, with \`${limits}\`.`, summary].join(
    '\n\n',
  );
}
