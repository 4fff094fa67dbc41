import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import typescript from 'typescript-eslint';

/** A layer may import only those after it. */
const LAYERS = ['extension', 'debug-adapter', 'cli', 'pintos', 'debug-info', 'emulator'];
/** These import nothing of ours and no host API, so that they can run in a browser worker. */
const PORTABLE = ['debug-info', 'emulator'];

function importRules(layer, index) {
  const portable = PORTABLE.includes(layer);
  const above = portable ? LAYERS.filter((other) => other !== layer) : LAYERS.slice(0, index);
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...above, 'test', 'scripts'].join('|')})/`,
      message: `Imports point one way: ${LAYERS.join(' > ')}.`,
    },
  ];
  if (layer !== 'extension') {
    patterns.push({ regex: '^vscode$', message: 'Only extension/ may use the editor API.' });
  }
  if (portable) {
    patterns.push({
      regex: `^(node:.*|${builtinModules.join('|')})$`,
      message: `${layer}/ must run without Node.`,
    });
  }
  return {
    files: [`${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...(portable ? ['process', 'Buffer', 'require'] : [])],
    },
  };
}

export default defineConfig(
  { ignores: ['dist/', '.vscode-test/', 'test-results/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: [...LAYERS, 'scripts'].map((folder) => `${folder}/**/*.ts`),
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-call': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  LAYERS.map(importRules),
);
