// The peers for matrices.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { Peer } from '../peers/peer.mjs';

export function startScipy() {
  return new Peer('python3', ['bench/peers/eigen.py']);
}

/** One request to a fresh process. */
export async function askScipy(...request) {
  const peer = startScipy();
  try {
    return await peer.ask(...request);
  } finally {
    peer.close();
  }
}

/** Undefined if it cannot be compiled. */
export function startSpectra(folder) {
  const [source, program] = ['bench/peers/eigen.cpp', `${folder}/spectra`];
  if (!existsSync(program) || statSync(program).mtimeMs < statSync(source).mtimeMs) {
    const flags = ['-O3', '-march=native', '-DNDEBUG', '-I/usr/include/eigen3'];
    if (spawnSync('g++', [...flags, source, '-o', program]).status !== 0) return undefined;
  }
  return new Peer(program, []);
}
