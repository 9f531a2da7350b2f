const { LIBRARY } = require('../support/library');
const { PRESETS, Project, expectSuccess } = require('../support/project');
const { compileApart } = require('../support/compile-apart');

const IMPORT = "import { add } from './lib';";
const NAMED = "export { add } from './math';\nexport { heavy } from './heavy';";
const range = (length) => Array.from({ length }, (_, i) => i);

describe('within 512 MB', () => {
  const ORIGIN = 'export const add = 1;';

  test.each([
    ['stars', (next) => `export * from '${next}';`],
    ['names', (next) => `export { add } from '${next}';`],
  ])('a chain of 5,000 barrels of %s', async (_, line) => {
    const chain = range(5000).map((i) => [`b${i}.js`, line(`./b${i + 1}`)]);
    const project = new Project({ ...Object.fromEntries(chain), 'b5000.js': ORIGIN });
    expect((await compileApart(project, "import { add } from './b0';")).code).toBe('import { add } from "./b5000";');
    project.write({ 'a.test.js': "import { add } from './b0'; test('value', () => expect(add).toBe(1));" });
    // Under Babel's own presets a barrel is known to run as written, so the 5,000 need not be compiled.
    expectSuccess(await project.configureJest({ babel: { presets: PRESETS } }).jest());
  });

  test('40 layers of stars that branch and rejoin', async () => {
    const layers = range(40).flatMap((i) =>
      ['a', 'b'].map((side) => [`${side}${i}.js`, `export * from './a${i + 1}'; export * from './b${i + 1}';`]),
    );
    const project = new Project({
      ...Object.fromEntries(layers),
      'a40.js': ORIGIN,
      'b40.js': "export { add } from './a40'; console.log();",
    });
    const { code } = await compileApart(project, "import { add } from './a0';");
    expect(code).toBe('import { add } from "./a40";\nimport "./b40";');
  });

  test('a barrel of 50,000 names', async () => {
    const project = new Project({
      'lib/index.js': range(50_000)
        .map((i) => `export { n${i} } from './m${i % 10}';`)
        .join('\n'),
      ...Object.fromEntries(
        range(10).map((m) => [
          `lib/m${m}.js`,
          range(5000)
            .map((i) => `export const n${i * 10 + m} = 1;`)
            .join('\n'),
        ]),
      ),
    });
    expect((await compileApart(project, "import { n49999 } from './lib';")).code).toBe(
      'import { n49999 } from "./lib/m9";',
    );
  });

  test('a 20 MB bundle as a sibling, which may have effects', async () => {
    const project = new Project({
      ...LIBRARY,
      'lib/index.js': NAMED,
      'lib/heavy.js': 'f(function(){return[1,2]});'.repeat(780_000),
    });
    expect((await compileApart(project, IMPORT)).code).toBe(IMPORT);
  });
});
