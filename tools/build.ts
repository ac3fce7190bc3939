import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../kernels/node/assets.ts';

const KERNEL_SOURCES = ['kernels/portable', 'kernels/cpu/assembly', 'kernels/device.ts', 'tools/compiler', 'tools/kernels.ts'];

function fingerprint(paths: readonly string[]): string {
  const hash = createHash('sha256');
  const visit = (path: string): void => {
    if (statSync(path).isDirectory()) readdirSync(path).sort().forEach((name) => visit(join(path, name)));
    else hash.update(readFileSync(path));
  };
  paths.forEach((path) => visit(packagePath(path)));
  return hash.digest('hex');
}

mkdirSync(packagePath('dist'), { recursive: true });

// Compiling the kernels takes seconds, so it is skipped while their sources are unchanged.
const stamp = packagePath('dist', 'kernels.stamp');
const sources = fingerprint(KERNEL_SOURCES);
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== sources) {
  rmSync(stamp, { force: true });
  await (await import('./kernels.ts')).buildKernels();
  writeFileSync(stamp, sources);
}

if (!process.argv.includes('--kernels')) {
  if (existsSync(packagePath('tools/viewer.ts'))) await (await import(packagePath('tools/viewer.ts'))).buildViewer();
  if (existsSync(packagePath('tools/bundle.ts'))) await (await import(packagePath('tools/bundle.ts'))).bundle();
}
