// Each kind of figure from an experiment's stored runs.
import { counted, joined } from '../../base/format';
import { functionKey } from '../../experiment/labels';
import type { StoredExperiment, StoredRun } from '../../experiment/types';
import { compareRuns, type Measure } from '../comparison/compare';
import { fittedCases } from '../comparison/curves';
import { dataProfiles, performanceProfiles } from '../comparison/profiles';
import { scatteredStarts } from '../starts';
import { convergenceFigure, type Curve } from './convergence';
import { fitFigure, fitsFigure, MOST_OVERLAID, overlaid } from './fit';
import { landscapeFigure } from './landscape';
import { overviewKinds } from './overview';
import { picturesOf, type Pictures } from './pictures';
import { planeOf } from './plane';
import { dataProfileFigure, profileFigure } from './profile';
import { quantitiesIn } from './quantities';
import { spectrumFigure } from './spectrum';
import { sweepFigure } from './sweep';
import { sweepOf } from './sweep-values';
import { FIGURE_KINDS, type Figure, type FigureKind } from './types';

type Runs = Pick<StoredExperiment, 'runs' | 'landscape'>;

interface Kind {
  needs: string;
  /** What it can plot, where there is a choice. */
  quantities?(experiment: Runs): string[];
  make(experiment: Runs, quantity?: string): Figure | undefined;
}

/** More curves than this would be one blot. */
const MOST_CURVES = 200;

const KINDS: Record<FigureKind, Kind> = {
  convergence: {
    needs: 'a run that got as far as its first point',
    quantities: ({ runs }) => quantitiesIn(runs.map(({ trace }) => trace)).map(({ name }) => name),
    make({ runs }, name) {
      const curves = curvesOf(runs).filter(({ trace }) => trace.iteration.length > 0);
      if (curves.length === 0) return undefined;
      const quantity = quantitiesIn(curves.map(({ trace }) => trace)).find((each) => each.name === name);
      const figure = convergenceFigure(curves.slice(0, MOST_CURVES), {
        quantity,
        maximize: runs[0].options.maximize,
      });
      if (curves.length > MOST_CURVES)
        figure.plots[0].title = `The first ${MOST_CURVES} of ${counted(curves.length, 'run')}`;
      return figure;
    },
  },
  profile: {
    needs: 'two or more methods that ran a problem to its end',
    quantities: () => ['evaluations', 'iterations', 'time'],
    make({ runs }, name = 'evaluations') {
      const measure = name === 'time' ? 'seconds' : (name as Measure);
      const comparison = compareRuns(runs);
      if (comparison.contenders.length < 2 || comparison.counted.length === 0) return undefined;
      return profileFigure(performanceProfiles(comparison, measure), measure);
    },
  },
  'data-profile': {
    needs: 'a problem that every method ran to its end',
    make({ runs }) {
      const comparison = compareRuns(runs);
      return comparison.counted.length > 0 ? dataProfileFigure(dataProfiles(comparison)) : undefined;
    },
  },
  sweep: {
    needs: 'an option or a constant with several values, as in --memory 3,5,10',
    quantities: ({ runs }) => sweepOf(compareRuns(runs))?.quantities.map(({ name }) => name) ?? [],
    make({ runs }, name) {
      const sweep = sweepOf(compareRuns(runs));
      return (
        sweep &&
        sweepFigure(
          sweep,
          sweep.quantities.find((each) => each.name === name),
        )
      );
    },
  },
  fit: {
    needs: 'a fit: a file that exports data and a model, or residuals',
    make({ runs }) {
      const fit = leadingPicture(runs, 'fit');
      const all = (fittedCases(compareRuns(runs)) ?? []).slice(0, MOST_OVERLAID).flatMap(({ label, run }) => {
        const own = picturesOf(run.outcome).fit;
        return own ? { label, fit: own } : [];
      });
      const several = fit && overlaid(fit, all);
      return several ? fitsFigure(several) : fit && fitFigure(fit);
    },
  },
  spectrum: {
    needs: 'the eigenvalues of a matrix',
    make({ runs }) {
      const spectrum = leadingPicture(runs, 'spectrum');
      return spectrum?.real.some(Number.isFinite) ? spectrumFigure(spectrum) : undefined;
    },
  },
  landscape: {
    needs: 'samples of f, which are taken only for one objective whose runs moved and did not fail',
    make({ runs: all, landscape }) {
      // The samples are of the last run's function. A path over another would mislead.
      const runs = all.filter((run) => functionKey(run) === functionKey(all[all.length - 1]));
      const planes = runs.map(({ outcome, options }) =>
        outcome.kind === 'minimum' ? planeOf(outcome.result, options) : undefined,
      );
      return (
        landscape && landscapeFigure(landscape, curvesOf(runs).slice(0, MOST_CURVES), planes.find(Boolean))
      );
    },
  },
};

/** The refusal is returned, since an error class of this bundle would not be the caller's. */
export function figureOf(
  experiment: Runs,
  kind = leadingKind(experiment.runs),
  quantity?: string,
): Figure | { refusal: string } {
  const offered = quantity === undefined ? [] : (KINDS[kind].quantities?.(experiment) ?? []);
  const figure = KINDS[kind].make(
    experiment,
    offered.find((name) => name === quantity),
  );
  if (figure && (quantity === undefined || offered.includes(quantity))) return figure;
  if (figure)
    return {
      refusal: `The figure "${kind}" cannot plot "${quantity}". ${offered.length > 0 ? `It can plot: ${joined(offered)}` : 'It has no choice of quantity'}.`,
    };
  const others = FIGURE_KINDS.filter((other) => KINDS[other].make(experiment));
  const instead = others.length > 0 ? ` These runs give: ${joined(others)}.` : '';
  return { refusal: `The figure "${kind}" needs ${KINDS[kind].needs}.${instead}` };
}

function leadingKind(runs: StoredRun[]): FigureKind {
  const [overview] = overviewKinds(compareRuns(runs));
  if (overview) return overview;
  if (leadingPicture(runs, 'fit')) return 'fit';
  return (leadingPicture(runs, 'spectrum')?.real.length ?? 0) > 1 ? 'spectrum' : 'convergence';
}

/** Of the best of several starts, or else of the first run that has one. */
function leadingPicture<Name extends keyof Pictures>(runs: StoredRun[], name: Name): Pictures[Name] {
  const best = scatteredStarts(runs)?.best ?? 0;
  for (const { outcome } of [...runs.slice(best, best + 1), ...runs]) {
    const picture = picturesOf(outcome)[name];
    if (picture) return picture;
  }
  return undefined;
}

function curvesOf(runs: StoredRun[]): Curve[] {
  return runs.map(({ label, trace }, series) => ({ label, series, trace }));
}
