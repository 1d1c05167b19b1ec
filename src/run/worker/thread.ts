// The entry of a run's worker thread.
import { parentPort, workerData } from 'node:worker_threads';
import type { Outcome } from '../../experiment/types';
import { restoreThread } from '../../loader/thread-state';
import { Channel } from '../channel';
import { outcomeOfError, type ConsoleTarget, type HostMessage, type Job, type WorkerMessage } from '../job';
import { answerMemoryQuestions } from '../thread-memory';
import { captureConsole } from './console';
import { solveMatrix } from './eigen-job';
import { watchReads } from './reads';
import { guardProcess } from './guard';
import type { Host } from './host';
import { sampleLandscape } from './landscape-job';
import { declare } from './method-job';
import { solveObjective } from './minimize-job';
import { rehearse } from './rehearsal';

const port = parentPort!;
const post = (message: WorkerMessage): void => port.postMessage(message);
const flushConsole = captureConsole(workerData as ConsoleTarget, (text) =>
  post({ kind: 'event', event: { kind: 'log', text } }),
);
answerMemoryQuestions();
guardProcess((error) => post({ kind: 'outcome', outcome: outcomeOfError(error) }));

const read = new Set<string>();
watchReads((path) => {
  if (read.has(path) || path.startsWith(__dirname)) return;
  read.add(path);
  post({ kind: 'event', event: { kind: 'files', files: [path] } });
});

async function perform(job: Job, host: Host): Promise<WorkerMessage> {
  switch (job.kind) {
    case 'objective':
    case 'cutest':
      return { kind: 'outcome', outcome: await solveObjective(job, host) };
    case 'eig':
      return { kind: 'outcome', outcome: await solveMatrix(job, host) };
    case 'method':
      return { kind: 'outcome', outcome: await declare(job) };
    case 'landscape':
      return { kind: 'landscape', landscape: await sampleLandscape(job) };
  }
}

const delegated: ((outcome: Outcome) => void)[] = [];

port.on('message', (message: HostMessage) => {
  if (message.kind === 'rehearse') return rehearse();
  if (message.kind === 'delegated') return delegated[message.id](message.outcome);
  const { job, channel } = message;
  const host: Host = {
    channel: new Channel(channel),
    post,
    emit: (event) => post({ kind: 'event', event }),
    delegate: (part) =>
      new Promise((resolve) => post({ kind: 'delegate', id: delegated.push(resolve) - 1, job: part })),
  };
  read.clear();
  void perform(job, host)
    .catch((error: unknown): WorkerMessage => ({ kind: 'outcome', outcome: outcomeOfError(error) }))
    .then((last) => {
      flushConsole();
      post(last.kind === 'outcome' ? { ...last, isUnmarked: restoreThread() } : last);
    });
});
