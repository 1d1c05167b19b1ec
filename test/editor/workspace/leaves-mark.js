// Loading this file leaves a mark beside it, so that a test can tell whether it was run.
import { writeFileSync } from 'node:fs';
writeFileSync(`${__dirname}/mark.txt`, 'ran');
export const x0 = [1, 1];
export const f = (x) => x[0] ** 2 + 3 * x[1] ** 2;
