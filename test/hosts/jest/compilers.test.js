// The wrapper under each compiler and preset, in real Jest 29 and 30.
const fs = require('node:fs');
const path = require('node:path');
const { Project, entry, expectSuccess } = require('../../support/project');
const { COMPILERS, MODULES } = require('../support/compilers');

const DECLARATIONS = 'declare const loaded: (name: string) => string, test: Function, expect: Function;\n';
const typed = (text) => `${DECLARATIONS}${text}`;

/** One module is unused behind a barrel, one is imported directly and never read, and one has an effect. */
const LIBRARY = {
  'lib/index.ts':
    "export * from './math';\nexport * from './register';\nexport { heavy } from './heavy';\nexport type { Pair } from './math';",
  'lib/math.ts': typed(`import { report } from './report';
    export type Pair = [number, number];
    export const probe = loaded('math');
    export const add = ([a, b]: Pair) => (a < 0 ? report() : a + b);`),
  'lib/report.ts': typed("export const probe = loaded('report');\nexport const report = () => 0;"),
  'lib/heavy.ts': typed("export const heavy = loaded('heavy');"),
  'lib/register.ts': 'export const name = 1;\n(globalThis as any).registered = true;',
  'a.test.ts': typed(`import { add, type Pair } from './lib';
    test('adds', () => expect([add([1, 2] as Pair), (globalThis as any).registered]).toEqual([3, true]));`),
  'probe.cjs':
    "globalThis.loaded = (name) => (require('fs').appendFileSync(__dirname + '/../loaded.log', name + '\\n'), name);",
};
const BASE = { cacheDirectory: '<rootDir>/../cache', setupFiles: ['<rootDir>/probe.cjs'], testTimeout: 200_000 };

/** `around` turns the JSON of the configuration into the expression that the wrapper gets. */
async function expectToSkip({ version, files, jest, modules = MODULES, around = (json) => json }) {
  const config = around(JSON.stringify({ ...BASE, ...jest }));
  const project = new Project({
    ...LIBRARY,
    ...files,
    'jest.config.cjs': `module.exports = require(${JSON.stringify(entry('jest'))}).withBarrelBoost(${config}, { fallback: false });`,
  });
  fs.symlinkSync(modules, project.path('node_modules'), 'junction');
  const result = await Object.assign(project, { jestVersion: version }).jest(undefined, {
    env: { NEXT_TELEMETRY_DISABLED: '1' },
  });
  expectSuccess(result);
  expect(result.output).not.toContain('barrel-boost:');
  expect(new Set(project.loadedNames())).toEqual(new Set(['math']));
}

describe.each([29, 30])('Jest %d', (version) => {
  test.each(Object.keys(COMPILERS))('%s', (name) =>
    expectToSkip({ version, jest: { transform: { '\\.ts$': COMPILERS[name] } } }),
  );
});

// A preset brings a compiler and set-up files, which are the same on either version of Jest.
describe('presets', () => {
  test('next/jest', () =>
    expectToSkip({
      version: 30,
      files: { 'pages/index.js': 'export default () => null;' },
      around: (json) => `require('next/jest')({ dir: __dirname })(${json})`,
    }));

  test('@vue/vue3-jest, whose files load as they always did', () =>
    expectToSkip({
      version: 29,
      files: {
        'babel.config.cjs': "module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] };",
        'ui/index.js': "export { default as Sum } from './Sum.vue';\nexport { default as Other } from './Other.vue';",
        'ui/Sum.vue':
          "<template><b>{{ add([1, 2]) }}</b></template><script setup>import { add } from '../lib/math';</script>",
        'ui/Other.vue': '<script>globalThis.other = true; export default { render: () => null };</script>',
        'b.test.js': `import { createSSRApp } from 'vue';
          import { renderToString } from 'vue/server-renderer';
          import { Sum } from './ui';
          test('renders', async () => expect([globalThis.other, await renderToString(createSSRApp(Sum))]).toEqual([true, '<b>3</b>']));`,
      },
      jest: { transform: { '\\.vue$': '@vue/vue3-jest', '\\.[jt]s$': COMPILERS['@swc/jest'] } },
    }));

  test('jest-preset-angular', () =>
    expectToSkip({
      version: 30,
      files: {
        'tsconfig.spec.json': JSON.stringify({
          compilerOptions: {
            target: 'es2022',
            module: 'commonjs',
            experimentalDecorators: true,
            isolatedModules: true,
          },
        }),
        'setup.ts': "import { setupZoneTestEnv } from 'jest-preset-angular/setup-env/zone';\nsetupZoneTestEnv();",
        'sum.ts': `import { Component, Injectable, inject } from '@angular/core';
          import { add } from './lib';
          @Injectable({ providedIn: 'root' }) export class Adder { total = add([1, 2]); }
          @Component({ selector: 'app-sum', template: '{{ adder.total }}' }) export class Sum { adder = inject(Adder); }`,
        'b.test.ts': `import { TestBed } from '@angular/core/testing';
          import { Sum } from './sum';
          test('renders', () => {
            const fixture = TestBed.createComponent(Sum);
            fixture.detectChanges();
            expect(fixture.nativeElement.textContent).toBe('3');
          });`,
      },
      jest: {
        preset: 'jest-preset-angular',
        testEnvironment: path.join(MODULES, 'jest-environment-jsdom'),
        setupFilesAfterEnv: ['<rootDir>/setup.ts'],
      },
    }));

  test.each([
    ['jest-expo', 29, 'expo/internal/babel-preset'],
    ['@react-native/jest-preset', 30, 'module:@react-native/babel-preset'],
  ])('%s on Jest %d', (preset, version, babelPreset) =>
    expectToSkip({
      version,
      modules: path.join(__dirname, '..', 'node_modules'),
      files: {
        'babel.config.js': `module.exports = { presets: ['${babelPreset}'] };`,
        'b.test.js': `import { Text } from 'react-native';
          import { act, create } from 'react-test-renderer';
          import { add } from './lib';
          test('renders', async () => {
            let app;
            await act(() => void (app = create(<Text>{add([1, 2])}</Text>)));
            expect(app.toJSON().children).toEqual(['3']);
          });`,
      },
      // These presets bring Jest 29's environment, which Jest 30 cannot use.
      jest: { preset, ...(version === 30 && { testEnvironment: require.resolve('jest-environment-node') }) },
    }),
  );
});

test.each(['wrapper', 'transformer'])('jest-jasmine2 runs the tests, through the %s', async (via) => {
  const project = new Project({
    ...LIBRARY,
    'b.test.js':
      "import { heavy } from './lib';\njest.mock('./lib/heavy', () => ({ heavy: 'mock' }));\nit('mocks', () => expect(heavy).toBe('mock'));",
  }).configureJest({ via, jest: { testRunner: path.join(MODULES, 'jest-jasmine2') } });
  expectSuccess(await project.jest());
  expect(project.loadedNames()).not.toContain('heavy');
});

test('jest-junit lists a file that skipped nothing as its only run ended, as plain Jest would', async () => {
  const project = new Project({
    'a.test.js':
      "test('counts', () => expect(require('fs').readFileSync('../loaded.log', 'utf8')).toBe('run\\nrun\\n'));\nloaded('run');",
  }).configureJest({
    via: 'wrapper',
    options: { fallback: true },
    jest: { reporters: [path.join(MODULES, 'jest-junit')] },
  });
  expect((await project.jest()).code).toBe(1);
  expect(project.read('junit.xml')).toMatch(/<testsuites [^>]*tests="1" failures="1"/);
});

test('jest-junit lists a test once, as its second run ended', async () => {
  const project = new Project({
    'waits.js': 'export const unused = 1;',
    'a.test.js':
      "import { unused } from './waits';\nexport const later = () => unused;\n" +
      "test('counts', () => expect(require('fs').readFileSync('../loaded.log', 'utf8')).toBe('run\\nrun\\n'));\nloaded('run');",
  }).configureJest({
    via: 'wrapper',
    options: { fallback: true },
    jest: { reporters: [path.join(MODULES, 'jest-junit')] },
  });
  expectSuccess(await project.jest());
  expect(project.read('junit.xml')).toMatch(/<testsuites [^>]*tests="1" failures="0"/);
});
