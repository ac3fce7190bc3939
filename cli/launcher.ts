// dist/eddyline.js. It runs the bundled command line with V8's compiled code from an earlier run, which spares
// parsing and compiling it: a large part of a short run.
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const program = join(__dirname, 'cli.js');
const cache = join(__dirname, 'cli.cache');

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

function writeCache(script: Script): void {
  // A cache is valid only under the flags that it was made with, and the next run starts with the defaults.
  setFlagsFromString('--parallel-scavenge');
  const temporary = `${cache}.${process.pid}`;
  try {
    writeFileSync(temporary, '');
  } catch {
    // A read-only installation only starts a little later.
    return;
  }
  try {
    writeFileSync(temporary, script.createCachedData());
    renameSync(temporary, cache);
  } catch {
    rmSync(temporary, { force: true });
  }
}

const cachedData = readCache();
const script = new Script(readFileSync(program, 'latin1'), { filename: program, cachedData });
// V8 rejects the cache of any other version of itself.
if ((!cachedData || script.cachedDataRejected) && process.argv[2] === 'run') {
  process.once('exit', (code) => code === 0 && writeCache(script));
}
// A script cannot import by itself.
script.runInThisContext()(require, __dirname, (specifier: string) => import(specifier));
// The solver's threads hold every core, so the collector would wait milliseconds for its helpers to get one.
setFlagsFromString('--no-parallel-scavenge');
