/**
 * Our own code beats when it takes memory in bulk, so that the run's supervisor does not blame the user's code
 * for it. A worker thread sets `beat`; elsewhere it does nothing.
 */
export const pulse = { beat(): void {} };
