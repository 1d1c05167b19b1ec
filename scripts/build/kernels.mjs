// Compiles each assembly/NAME.ts to src/linalg/generated/NAME.ts, which exports the module as base64.
// Subfolders of assembly/ hold code that those files import. The script of a pool's threads is put beside them.
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const FLAGS = [
  ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'],
  ['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
].flat();
const OUTPUT = 'src/linalg/generated';

export async function buildKernels() {
  mkdirSync(OUTPUT, { recursive: true });
  writeFileSync(`${OUTPUT}/thread.ts`, `export default ${JSON.stringify(threadScript())} as string;\n`);
  const sources = readdirSync('assembly', { recursive: true }).map((name) => `assembly/${name}`);
  const changed = Math.max(
    ...[...sources, 'scripts/build/kernels.mjs'].map((file) => statSync(file).mtimeMs),
  );
  for (const name of readdirSync('assembly').filter((file) => file.endsWith('.ts'))) {
    const target = `${OUTPUT}/${name}`;
    if (existsSync(target) && statSync(target).mtimeMs > changed) continue;
    const binary = await compile(`assembly/${name}`);
    writeFileSync(target, `export default '${Buffer.from(binary).toString('base64')}' as string;\n`);
  }
}

function threadScript() {
  const options = { bundle: true, minify: true, platform: 'node', target: 'node20', write: false };
  return buildSync({ entryPoints: ['src/linalg/threads/thread.ts'], ...options }).outputFiles[0].text;
}

async function compile(source) {
  const asc = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main([source, '--outFile', 'kernel.wasm', ...FLAGS], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`${source} does not compile:\n${stderr}`);
  return binary;
}
