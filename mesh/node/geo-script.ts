// What can be told about a Gmsh script without running it: the files that it reads, and the parameters that it takes.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../kernels/errors.ts';
import { readContent, statOf } from './files.ts';

export type Parameters = Readonly<Record<string, number | string>>;

export interface GeoScript {
  /** By absolute path, the script itself first. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** The script and those that it includes, without comments. */
  readonly code: string;
  /** False if it computes a file's name or asks the system for something, so that its mesh may change unseen. */
  readonly isRepeatable: boolean;
}

const READS_FILE = /\b(?:Include|Merge|MergeWithBoundingBox|ShapeFromFile|ListFromFile|FileName)\b[\s(=]*(?:"([^"]*)")?/g;
const ASKS_SYSTEM = /\b(?:GetEnv|System|SystemCall|NonBlockingSystemCall|FileExists|ExternalProcess)\b/;

const withoutComments = (text: string): string => text.replace(/("[^"]*")|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, '$1');

export function readGeoScript(path: string): GeoScript {
  const files = new Map([[resolve(path), readContent(path)]]);
  let code = '';
  let namesAreKnown = true;
  // A Map's iterator also visits the entries that are added on the way.
  for (const [file, bytes] of files) {
    if (code !== '' && /\.(msh|step|stp|iges|igs|brep|stl|pos)$/i.test(file)) continue;
    const text = withoutComments(new TextDecoder().decode(bytes));
    code += `${text}\n`;
    for (const [, name] of text.matchAll(READS_FILE)) {
      const other = name === undefined ? undefined : resolve(dirname(file), name);
      if (other === undefined || !statOf(other)?.isFile()) namesAreKnown = false;
      else if (!files.has(other)) files.set(other, readFileSync(other));
    }
  }
  return { files, code, isRepeatable: namesAreKnown && !ASKS_SYSTEM.test(code) };
}

/** Gmsh takes any parameter without a word, so a misspelt or overwritten one would give the wrong mesh unnoticed. */
export function checkParameters(path: string, { code, isRepeatable }: GeoScript, parameters: Parameters): void {
  const statements = code.replace(/"[^"]*"/g, '""');
  for (const [name, value] of Object.entries(parameters)) {
    const refuse = (problem: string, remedy: string): never => {
      throw new InputError(`mesh.parameters.${name}`, problem, remedy);
    };
    if (!/^[A-Za-z_]\w*$/.test(name)) refuse('That cannot be the name of a variable.', 'Use letters, digits and underscores.');
    if (typeof value === 'string' ? /["\p{Cc}]/u.test(value) : !Number.isFinite(value)) {
      refuse('Gmsh cannot take that value.', 'Give a number, or one line of text without double quotes.');
    }
    const declare = `Declare it in the script: DefineConstant[ ${name} = ${JSON.stringify(value)} ];`;
    if (isRepeatable && !new RegExp(`\\b${name}\\b`).test(statements)) {
      refuse(`${path} does not use it.`, `Check the spelling. ${declare}`);
    }
    const hasDefault = new RegExp(`(DefineConstant\\s*\\[[^;]*|Exists\\s*[([]\\s*)\\b${name}\\b`).test(statements);
    if (!hasDefault && new RegExp(`\\b${name}\\s*=(?!=)`).test(statements)) refuse(`${path} overwrites it.`, declare);
  }
}
