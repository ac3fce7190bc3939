import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { buildGrid } from '../../../mesh/build-grid.ts';
import { type LoadOptions, loadMesh } from '../../../mesh/node/load.ts';
import { patchSizes, refusal, scratchFolder, total, writeFiles } from '../support.ts';

const folder = scratchFolder();
const gmsh = (process.env.PATH ?? '').split(delimiter).map((entry) => join(entry, 'gmsh')).find((path) => existsSync(path));

const RECTANGLE = `DefineConstant[ width = 1, name = "side" ];
Include "parts/size.geo"; // Include "not this.geo";
Point(1) = {0, 0, 0, h}; Point(2) = {width, 0, 0, h};
Line(1) = {1, 2};
s[] = Extrude {0, 1, 0} { Line{1}; };
Physical Curve(Str(name)) = {1};
Physical Surface("fluid") = {s[1]};`;

/** Has the package's interface, and the real program behind it. Like the package, it sees only the files it is given. */
const STAND_IN = `const fs = require('node:fs'), { execFileSync } = require('node:child_process');
module.exports = async () => {
  const root = fs.mkdtempSync(__dirname + '/fs-');
  let ready = false, script, dimension;
  const rooted = (path, data) =>
    (path.endsWith('.geo') ? String(Buffer.from(data)).replaceAll('Include "/', 'Include "' + root + '/') : data);
  return {
    initialize() { ready = true; },
    finalize() { setInterval(() => {}, 1000); },
    open(path) { if (!ready) throw new Error('Gmsh has not been initialized'); script = root + path; },
    model: { mesh: { generate(value) { dimension = value; } } },
    write(path) { execFileSync(${JSON.stringify(gmsh)}, [script, '-' + dimension, '-v', '1', '-o', root + path]); },
    FS: {
      mkdirTree: (path) => fs.mkdirSync(root + path, { recursive: true }),
      writeFile: (path, data) => fs.writeFileSync(root + path, rooted(path, data)),
      readFile: (path) => fs.readFileSync(root + path),
    },
  };
};`;

async function load(path: string, options: LoadOptions = {}) {
  const said: string[] = [];
  const mesh = await loadMesh(path, { ...options, onNotice: (message) => said.push(message) });
  return { mesh, area: total(buildGrid(mesh).grid.volume), said: said.join() };
}

beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', join(folder, 'cache')));
afterEach(() => void vi.unstubAllEnvs());

describe('a .geo script', () => {
  it('must take the parameters that it is given', async () => {
    const path = writeFiles(folder, { 'check/part.geo': RECTANGLE, 'check/parts/size.geo': 'h = 0.5;' });
    expect(await refusal(() => loadMesh(path, { parameters: { widht: 2 } })))
      .toMatch(/mesh.parameters.widht: .* does not use it/);
    expect(await refusal(() => loadMesh(path, { parameters: { h: 2 } }))).toMatch(/overwrites it.*DefineConstant/);
    expect(await refusal(() => loadMesh(path, { parameters: { name: 'a"; Exit; "' } }))).toMatch(/cannot take that value/);
  });

  it('says how to install Gmsh', async () => {
    vi.stubEnv('PATH', '');
    expect(await refusal(() => loadMesh(writeFiles(folder, { 'lone.geo': RECTANGLE }))))
      .toMatch(/apt-get install gmsh.*npm install/);
  });
});

describe.skipIf(!gmsh)('with gmsh on the PATH', () => {
  it('a script is meshed once, and again when anything changes', async () => {
    const path = writeFiles(folder, { 'a b/part.geo': RECTANGLE, 'a b/parts/size.geo': 'h = 0.5;' });
    const parameters = { width: 2, name: 'left wall' };
    const first = await load(path, { parameters });
    expect(first.area).toBeCloseTo(2, 12);
    expect(patchSizes(first.mesh)['left wall']).toBe(4);
    expect(first.said).toMatch(/Meshing/);
    expect(await load(path, { parameters })).toEqual({ ...first, said: '' });
    expect(patchSizes((await load(path, { parameters, sizeFactor: 0.5 })).mesh)['left wall']).toBe(8);

    const cache = join(folder, 'cache', 'eddyline', 'meshes');
    for (const name of readdirSync(cache)) writeFileSync(join(cache, name), '$MeshFormat');
    expect(await load(path, { parameters })).toEqual(first);
    writeFiles(folder, { 'a b/parts/size.geo': 'h = 0.2;' });
    expect(patchSizes((await load(path, { parameters })).mesh)['left wall']).toBe(10);
  });

  it('a mistake in a script gets its line', async () => {
    expect(await refusal(() => loadMesh(writeFiles(folder, { 'bad.geo': 'h = 1;\nPoint(1) = {0, 0, 0, k};\n' }))))
      .toMatch(/bad.geo:2: .*'k'/);
  });

  it('the WebAssembly package is used when gmsh is not', async () => {
    const path = writeFiles(folder, {
      'wasm/part.geo': RECTANGLE, 'wasm/parts/size.geo': 'h = 0.5;', 'wasm/node_modules/@loumalouomega/gmsh-wasm/index.js': STAND_IN,
    });
    vi.stubEnv('PATH', '');
    const { area, said } = await load(path, { parameters: { width: 3 } });
    expect(area).toBeCloseTo(3, 12);
    expect(said).toMatch(/gmsh-wasm/);
  });

  it('its own files are read, whatever the options', async () => {
    const script = writeFiles(folder, {
      'cube.geo': `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 2, 3}; MeshSize{:} = 1;
        Physical Surface("in") = {1}; Physical Surface(7) = {-2, 3:6}; Physical Volume("a") = {1}; Physical Volume("b") = {1};\n`,
    });
    const variants = [
      '-format msh22', '-format msh22 -bin -order 3 -save_parametric', '-save_all -save_parametric', '-bin -order 2 -part 3 -part_ghosts',
    ];
    for (const options of variants) {
      execFileSync(gmsh!, [script, '-3', '-v', '0', ...options.split(' '), '-o', join(folder, 'cube.msh')]);
      const { mesh, area } = await load(join(folder, 'cube.msh'));
      expect(area, options).toBeCloseTo(6, 12);
      expect(mesh.patches.map(({ name }) => name), options).toEqual(['in', '7']);
      expect(mesh.zones.map(({ cells }) => cells.length), options).toEqual([mesh.cellCount, mesh.cellCount]);
      expect(mesh.faceZones, options).toEqual([]);
    }
  });
});
