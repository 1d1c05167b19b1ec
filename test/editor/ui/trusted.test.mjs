import { charts } from './charts.mjs';
import { desktop } from './desktop.mjs';
import { experiments } from './experiments.mjs';
import { failures } from './failures.mjs';
import { fitData } from './fit-data.mjs';
import { fits } from './fits.mjs';
import { following } from './following.mjs';
import { inserting } from './inserting.mjs';
import { keeping } from './keeping.mjs';
import { laboratory } from './laboratory.mjs';
import { matrices } from './matrices.mjs';
import { modes } from './modes.mjs';
import { objectives } from './objectives.mjs';
import { overviews } from './overviews.mjs';
import { repeating } from './repeating.mjs';
import { inOneWindow } from './shared-window.mjs';
import { themes } from './themes.mjs';
import { variables } from './variables.mjs';
import { walkthrough } from './walkthrough.mjs';

describe('in a trusted workspace', () => {
  const test = inOneWindow();
  for (const topic of [
    objectives,
    variables,
    fits,
    fitData,
    matrices,
    modes,
    failures,
    experiments,
    overviews,
    charts,
    keeping,
    desktop,
    themes,
    inserting,
    walkthrough,
    following,
    repeating,
    laboratory,
  ])
    describe(topic.name, () => topic(test));
});
