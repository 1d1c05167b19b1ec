import { charts } from './charts.mjs';
import { experiments } from './experiments.mjs';
import { failures } from './failures.mjs';
import { keeping } from './keeping.mjs';
import { matrices } from './matrices.mjs';
import { objectives } from './objectives.mjs';
import { inOneWindow } from './shared-window.mjs';
import { themes } from './themes.mjs';

describe('in a trusted workspace', () => {
  const test = inOneWindow();
  for (const topic of [objectives, matrices, failures, experiments, charts, keeping, themes])
    describe(topic.name, () => topic(test));
});
