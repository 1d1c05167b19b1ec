import { readdirSync } from 'node:fs';

export const manualPages = () =>
  readdirSync('docs', { recursive: true })
    .map((name) => `docs/${name}`.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.md'));
