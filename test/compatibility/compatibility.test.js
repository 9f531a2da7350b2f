// All that a release offered is still there. Later ones may add fields, flags and exports.
const fs = require('node:fs');
const path = require('node:path');
const { PACKAGE, entry } = require('../support/project');
const { GENERATE, OPTIONS, inProject, readOffer, run } = require('./offer');

const offer = readOffer(PACKAGE);

describe.each(['853a11e', '88c6e00', '0ae5912'])('release %s', (release) => {
  const released = require(`./${release}.json`);

  test.each(['entries', 'flags'])('the %s', (part) => expect(offer[part]).toMatchObject(released[part]));

  test.each(Object.keys(released.commands))('the exit code and the JSON of "%s"', (command) =>
    expect(offer.commands[command]).toMatchObject(released.commands[command]),
  );

  test.each([[GENERATE], [GENERATE.map((args) => args.slice(0, 2))]])(
    'barrels that it wrote stay as they are under %j',
    (commands) =>
      inProject(released.barrels, (root) => {
        for (const args of commands)
          expect(run(PACKAGE, root, args)).toMatchObject({ status: 0, stdout: '0 files written, 0 problems.\n' });
        for (const [file, text] of Object.entries(released.barrels))
          expect(fs.readFileSync(path.join(root, file), 'utf8')).toBe(text);
      }),
  );
});

test('the options, in the plugin, the transformer and the wrapper for Metro', () =>
  inProject({}, (root) => {
    const { code } = require('@babel/core').transformFileSync(path.join(root, 'whole.js'), {
      cwd: root,
      plugins: [[require(entry('plugin')), OPTIONS]],
    });
    expect(code).toContain("import * as lib from './lib'");
    expect(require(entry('transformer')).createTransformer({}, OPTIONS).process).toEqual(expect.any(Function));
    expect(require(entry('metro')).withBarrelBoost({ projectRoot: root }, OPTIONS).projectRoot).toBe(root);
  }));

test("the options of Jest's wrapper and of Metro's alone", () =>
  inProject({}, (root) => {
    const jest = require(entry('jest')).withBarrelBoost(
      { rootDir: root },
      { ...OPTIONS, mocks: 'exact', defer: false, fallback: false },
    );
    expect(jest.rootDir).toBe(root);
    expect(require(entry('metro')).withBarrelBoost({ projectRoot: root }, { summary: false }).projectRoot).toBe(root);
  }));
