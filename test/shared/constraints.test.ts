import { expect, it } from 'vitest';
import { compiler } from '../objective/workbench';
import { listedProblems, runTrial, type Disguise, type Mark } from './constraint-trials';

const [small, large] = [false, true].map((is) =>
  listedProblems().filter(({ group }) => (group === 'large') === is),
);
/** Its feasible set has a singular sheet, x₁ = 0, with minima that the list lacks. */
const UNLISTED_MINIMA = ['HS46'];

async function runSmall(disguise?: Disguise): Promise<Mark[]> {
  const marks: Mark[] = [];
  for (const listed of small) marks.push(await runTrial(compiler, listed, disguise));
  return marks;
}

const namesOf = (marks: Mark[]): string[] => marks.map(({ listed }) => listed.name);
const isMissed = ({ isSolved, listed }: Mark): boolean => !isSolved && listed.outcome !== 'either';

it("solves the small problems, in at most 1.3 times SLSQP's evaluations", async () => {
  const marks = await runSmall();
  expect(namesOf(marks.filter((mark) => isMissed(mark) || mark.isUnlisted))).toEqual([]);
  expect(marks.flatMap(({ wrongSensitivities }) => wrongSensitivities)).toEqual([]);
  const logs = marks.flatMap(({ share }) => (share ? Math.log(share) : []));
  expect(Math.exp(logs.reduce((sum, log) => sum + log) / logs.length)).toBeLessThan(1.3);
});

it.each([{ units: 1 }, { start: 2 }, { units: 3, start: 3 }])('solves them as %o', async (disguise) => {
  const marks = (await runSmall(disguise)).filter(({ listed }) => !UNLISTED_MINIMA.includes(listed.name));
  expect(namesOf(marks.filter((mark) => isMissed(mark) || mark.isUnlisted))).toEqual([]);
});

it.each(large.map((listed) => [listed.name, listed] as const))('solves %s', async (_, listed) => {
  expect(await runTrial(compiler, listed)).toMatchObject({ isSolved: true, wrongSensitivities: [] });
});
