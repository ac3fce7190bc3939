import js from '@eslint/js';
import tseslint from 'typescript-eslint';

// Imports run down this list only.
const layers = ['cli', 'cases', 'postprocess', 'solver', 'mesh', 'kernels'];
const above = (layer) => layers.slice(0, layers.indexOf(layer));
const folders = (names) => ({
  regex: `^(\\.\\./)+(${[...names, 'tools', 'bench', 'tests'].join('|')})/`,
  message: `Imports run down this list only: ${layers.join(', ')}.`,
});
const nodeModules = { regex: '^node:', message: 'Keep Node imports in a node/ folder, so the solver can run in a page.' };
const restrict = (files, patterns, ignores = []) => ({
  files: [files],
  ignores,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

// AssemblyScript's decorators on functions are not TypeScript: blank them, and lint the rest.
const assemblyScript = { preprocess: (text) => [text.replaceAll('@inline', '       ')], postprocess: (messages) => messages.flat() };
const lineLength = { code: 130, ignoreStrings: true, ignoreTemplateLiterals: true, ignoreRegExpLiterals: true };

export default tseslint.config(
  { ignores: ['dist', 'results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { 'no-eval': 'error', 'no-new-func': 'error', 'max-len': ['error', lineLength] } },
  { files: ['kernels/cpu/assembly/*.ts'], processor: assemblyScript },
  {
    files: ['**/*.ts'],
    ignores: ['tests/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['tests/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  layers.map((layer) => restrict(`${layer}/**`, [folders(above(layer))])),
  ['solver', 'mesh', 'kernels'].map((layer) => restrict(`${layer}/**`, [folders(above(layer)), nodeModules], ['**/node/**'])),
  restrict('solver/linear/**', [folders([...above('solver'), 'mesh', 'flow']), nodeModules], ['**/node/**']),
);
