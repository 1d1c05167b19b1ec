// All that a pool's thread runs. The build makes it a string, so that no file has to be found beside a bundle.
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Board, type Kernel } from './board';
import type { KernelSource, Seat } from './pool';

const { memory, buffer, seat } = workerData as Seat;
const board = new Board(buffer);
const kernels: Kernel[] = [];
let pages = 0;

function kernelOf(id: number): Kernel {
  // Left alone, a thread hears only some time later that another has grown the memory.
  if (board.pages > pages) pages = memory.grow(0);
  while (id >= kernels.length) {
    const { module, name } = receiveMessageOnPort(parentPort!)!.message as KernelSource;
    kernels.push(new WebAssembly.Instance(module, { env: { memory } }).exports[name] as Kernel);
  }
  return kernels[id];
}

while (board.awaitJob()) board.work(seat, kernelOf);
