import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noCycle } from './scripts/lint/no-cycle.mjs';

/** A folder of src/ may import only from those after it. */
const layers = [
  'editor',
  'shared',
  'cli',
  'report',
  'run',
  'experiment',
  'objective',
  'loader',
  'fit',
  'curves',
  'data',
  'autodiff',
  'eigen',
  'matrix',
  'problems',
  'drivers',
  'solve',
  'methods',
  'diagnose',
  'derivatives',
  'solver',
  'linalg',
  'base',
];

const layerRules = layers.slice(1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        paths: [{ name: 'vscode', message: 'Only src/editor may use the editor.' }],
        patterns: [
          {
            regex: `^(\\.\\./)+(${layers.slice(0, index + 1).join('|')})/`,
            message: `Imports point down only: ${layers.join(' > ')}.`,
          },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', 'build', 'src/linalg/generated', '.vscode-test'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'webview/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-cycle': noCycle } } },
    rules: {
      'local/no-cycle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  { files: ['test/editor/**'], languageOptions: { globals: { ...globals.mocha, ...globals.browser } } },
  layerRules,
  {
    files: ['webview/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '/src/(?!shared/|report/|base/|experiment/trace$|[a-z]+/(types|summary)$)',
              message:
                'The page imports from src/shared, report and base, and elsewhere only plain types and traces.',
            },
          ],
        },
      ],
    },
  },
);
