// Each kind of figure from an experiment's stored runs.
import { joined } from '../../base/format';
import type { StoredExperiment, StoredRun } from '../../experiment/types';
import { compareRuns } from '../comparison/compare';
import { dataProfiles, performanceProfiles } from '../comparison/profiles';
import { scatteredStarts } from '../starts';
import { convergenceFigure, type Curve } from './convergence';
import { fitFigure } from './fit';
import { landscapeFigure } from './landscape';
import { overviewKinds } from './overview';
import { picturesOf, type Pictures } from './pictures';
import { planeOf } from './plane';
import { dataProfileFigure, profileFigure } from './profile';
import { spectrumFigure } from './spectrum';
import { sweepFigure } from './sweep';
import { sweepOf } from './sweep-values';
import { FIGURE_KINDS, type Figure, type FigureKind } from './types';

type Runs = Pick<StoredExperiment, 'runs' | 'landscape'>;

const KINDS: Record<FigureKind, { needs: string; make(experiment: Runs): Figure | undefined }> = {
  convergence: {
    needs: 'a run that got as far as its first point',
    make: ({ runs }) =>
      runs.some(({ trace }) => trace.iteration.length > 0)
        ? convergenceFigure(curvesOf(runs), { maximize: runs[0].options.maximize })
        : undefined,
  },
  profile: {
    needs: 'two or more methods that ran a problem to its end',
    make({ runs }) {
      const comparison = compareRuns(runs);
      if (comparison.contenders.length < 2 || comparison.counted.length === 0) return undefined;
      return profileFigure(performanceProfiles(comparison, 'evaluations'), 'evaluations');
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
    make({ runs }) {
      const sweep = sweepOf(compareRuns(runs));
      return sweep && sweepFigure(sweep);
    },
  },
  fit: {
    needs: 'a fit: a file that exports data and a model, or residuals',
    make({ runs }) {
      const fit = leadingPicture(runs, 'fit');
      return fit && fitFigure(fit);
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
    make({ runs, landscape }) {
      const planes = runs.map(({ outcome, options }) =>
        outcome.kind === 'minimum' ? planeOf(outcome.result, options) : undefined,
      );
      return landscape && landscapeFigure(landscape, curvesOf(runs), planes.find(Boolean));
    },
  },
};

/** The refusal is returned, since an error class of this bundle would not be the caller's. */
export function figureOf(
  experiment: Runs,
  kind = leadingKind(experiment.runs),
): Figure | { refusal: string } {
  const figure = KINDS[kind].make(experiment);
  if (figure) return figure;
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
