// Meshes a Gmsh script in a child process, and keeps the result for the next run.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  accessSync, constants, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, delimiter, dirname, join, relative, resolve, sep } from 'node:path';
import { InputError, SystemError } from '../../kernels/errors.ts';
import { readGmsh } from '../formats/gmsh.ts';
import type { Mesh } from '../mesh.ts';
import { readContent, statOf } from './files.ts';
import { checkParameters, type GeoScript, type Parameters, readGeoScript } from './geo-script.ts';
import { findWasmPackage, WASM_PACKAGE, wasmArguments } from './gmsh-wasm.ts';

export interface GeoOptions {
  /** Values for the script's variables. */
  readonly parameters?: Parameters;
  /** Multiplies every cell size that the script asks for. */
  readonly sizeFactor?: number;
  /** Told that meshing has begun, which can take minutes. */
  readonly onNotice?: (message: string) => void;
}

/** The program, or the package's entry file. */
interface Mesher { readonly path: string; readonly isWasm: boolean }

const CACHE_VERSION = 1;
const CACHE_DAYS = 30;
const LOG_LENGTH = 65536;

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statOf(path)?.isFile() === true;
  } catch {
    return false;
  }
}

function findMesher(path: string): Mesher {
  const name = process.platform === 'win32' ? 'gmsh.exe' : 'gmsh';
  const program = (process.env.PATH ?? '').split(delimiter).filter(Boolean).map((folder) =>
    resolve(folder, name)).find(isProgram);
  const found = program ?? findWasmPackage(dirname(resolve(path)));
  if (found) return { path: found, isWasm: !program };
  throw new InputError(path, 'Meshing a .geo script needs Gmsh, and there is none on the PATH.',
    `Install it (apt-get install gmsh, brew install gmsh, or from gmsh.info), or run: npm install ${WASM_PACKAGE}`);
}

/** Sets the parameters, runs the script, and has the last word on the cell size and the file's format. */
function wrapperScript(scriptPath: string, { parameters = {}, sizeFactor = 1 }: GeoOptions): string {
  return [
    ...Object.entries(parameters).map(([name, value]) => `${name} = ${typeof value === 'string' ? `"${value}"` : value};`),
    `Include "${scriptPath}";`,
    `Mesh.CharacteristicLengthFactor *= ${sizeFactor};`,
    'Mesh.Binary = 1;',
    'Mesh.MshFileVersion = 4.1;',
    '',
  ].join('\n');
}

function commandFor(mesher: Mesher, script: GeoScript, options: GeoOptions, wrapper: string, output: string): [string, string[]] {
  const paths = [...script.files.keys()];
  if (!mesher.isWasm) {
    writeFileSync(wrapper, wrapperScript(paths[0], options));
    return [mesher.path, [wrapper, '-3', '-v', '2', '-o', output]];
  }
  let root = dirname(paths[0]);
  while (dirname(root) !== root && paths.some((path) => !path.startsWith(root + sep))) root = dirname(root);
  const files = paths.map((path) => [`/${relative(root, path).replaceAll(sep, '/')}`, path] as const);
  writeFileSync(wrapper, wrapperScript(files[0][0], options));
  return [process.execPath, wasmArguments(mesher.path, { files: [[`/${basename(wrapper)}`, wrapper], ...files], output })];
}

function runMesher(path: string, program: string, args: string[]): Promise<void> {
  return new Promise((done, fail) => {
    const child = spawn(program, args, { cwd: dirname(path), stdio: ['ignore', 'pipe', 'pipe'] });
    const stop = (): boolean => child.kill();
    process.once('exit', stop);
    let log = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text: Buffer) => log.length < LOG_LENGTH && (log += text));
    }
    child.on('error', (error) => fail(new SystemError(`Cannot start ${program}: ${error.message}.`, 'Check its installation.')));
    child.on('close', (status, signal) => {
      process.off('exit', stop);
      const [, line, complaint] = /Error\s+: (?:'.*', line (\d+) ?: )?(.*)/.exec(log) ?? [];
      const file = /Error\s+: '(.*)', line/.exec(log)?.[1] ?? path;
      const place = `${basename(file) === basename(path) ? path : file}${line ? `:${line}` : ''}`;
      if (complaint) {
        fail(new InputError(place, `Gmsh says: ${complaint.trim()}.`,
          'Correct the script; Gmsh shows more if you open it there.'));
      }
      else if (status === 0) done();
      else fail(new SystemError(`Gmsh ended with ${signal ?? `status ${status}`} on ${path}. ${log.trim().slice(-300)}`, 'Try the script in Gmsh itself.'));
    });
  });
}

/** Undefined where no cache can be kept. */
function cacheFolder(): string | undefined {
  try {
    const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'eddyline', 'meshes');
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return undefined;
  }
}

function cacheKey(mesher: Mesher, script: GeoScript, options: GeoOptions): string {
  const stats = statOf(mesher.path);
  const sizes = [...script.files.values()].map((bytes) => bytes.length);
  const inputs = [CACHE_VERSION, mesher, stats?.size, stats?.mtimeMs, sizes, wrapperScript('', options)];
  const hash = createHash('sha256').update(JSON.stringify(inputs));
  for (const bytes of script.files.values()) hash.update(bytes);
  return hash.digest('hex').slice(0, 32);
}

/** A cached mesh that is missing or damaged is simply made again. */
function readCached(path: string, cached: string): Mesh | undefined {
  try {
    const mesh = readGmsh(path, readContent(cached));
    utimesSync(cached, new Date(), new Date());
    return mesh;
  } catch {
    return undefined;
  }
}

function forgetOldMeshes(folder: string): void {
  for (const name of readdirSync(folder).filter((entry) => /^([0-9a-f]{32}\.msh|eddyline-\w{6})$/.test(entry))) {
    const age = Date.now() - (statOf(join(folder, name))?.mtimeMs ?? Date.now());
    if (age > CACHE_DAYS * 86_400_000) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

export async function meshGeoScript(path: string, options: GeoOptions): Promise<Mesh> {
  const script = readGeoScript(path);
  checkParameters(path, script, options.parameters ?? {});
  const mesher = findMesher(path);
  const cache = script.isRepeatable ? cacheFolder() : undefined;
  const cached = cache && join(cache, `${cacheKey(mesher, script, options)}.msh`);
  const known = cached && readCached(path, cached);
  if (known) return known;

  options.onNotice?.(`Meshing ${path} with ${mesher.isWasm ? WASM_PACKAGE : 'Gmsh'}.`);
  const work = mkdtempSync(join(cache ?? tmpdir(), 'eddyline-'));
  try {
    const output = join(work, 'mesh.msh');
    await runMesher(path, ...commandFor(mesher, script, options, join(work, 'eddyline.geo'), output));
    if (!statOf(output)) throw new InputError(path, 'Gmsh wrote no mesh.', 'Remove any Exit or Abort from the script.');
    const mesh = readGmsh(path, readContent(output));
    if (cached) {
      renameSync(output, cached);
      forgetOldMeshes(cache);
    }
    return mesh;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
