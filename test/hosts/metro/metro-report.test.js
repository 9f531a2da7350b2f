const { PRESETS } = require('../../support/project');
const { MetroProject } = require('../support/metro-project');

const FILES = {
  'babel.config.js': `module.exports = { presets: ${JSON.stringify(PRESETS)} };`,
  'index.js': `
    import { a } from './lib';
    import { used } from 'icons';
    import * as all from './whole';
    import outside from './ring';
    import withEffect from './loud';
    log([a, used, Object.keys(all), outside, withEffect]);`,
  'lib/index.js': ['a', 'plain', 'card', 'chip', 'odd'].map((name) => `export * from './${name}';`).join('\n'),
  'lib/a.js': "export const a = 'a';",
  'lib/plain.js': "export const plain = () => 'plain';",
  'lib/card.js': "import { tone } from './tone';\nexport const card = hostStyle(tone);",
  'lib/chip.js': "export const chip = hostStyle('chip');",
  'lib/tone.js': "export const tone = 'blue';",
  'lib/odd.js': 'export const odd = hostTheme();',
  'whole/index.js': "export * from './one'; export * from './two';",
  'whole/one.js': 'export const one = 1;',
  'whole/two.js': 'export const two = 2;',
  'ring/index.js': "export { default } from './outside'; export * from './first';",
  'ring/first.js': "import { second } from './second'; export const first = 1; export const both = [second];",
  'ring/second.js': "import { first } from './first'; export const second = [first];",
  'ring/outside.js': "export default 'outside';",
  'loud/index.js': "export { default } from './quiet'; export * from './inner';",
  'loud/quiet.js': "export default 'quiet';",
  'loud/inner.js': "import { deep } from './deep'; export const inner = [deep];",
  'loud/deep.js': "export const deep = 1;\nlog('deep');",
  'node_modules/icons/package.json': '{ "name": "icons", "sideEffects": false }',
  'node_modules/icons/index.js': "export * from './used'; export * from './spare';",
  'node_modules/icons/used.js': "export const used = 'used';",
  'node_modules/icons/spare.js': "export const spare = register('spare');",
  'prelude.js': 'globalThis.hostStyle = globalThis.hostTheme = globalThis.register = String;',
};
const more = "config.serializer = { getPolyfills: () => [require.resolve('./prelude')] }";

/** The entries of one section of a report, each with its indented lines. */
const entriesOf = (report, title) => report.split(`## ${title}\n`)[1].split(/^#/m)[0].trim().split('\n\n').slice(1);

describe('the report of a release build', () => {
  let bundle, inOrder, inlined;
  beforeAll(async () => {
    const project = new MetroProject(FILES, { more, options: { report: 'out/report.txt' } });
    [bundle] = await project.buildAll([{}, { platform: 'android', inline: true }]);
    [inlined, inOrder] = project.read('out/report.txt').split(/^(?=# )/m);
  });

  test('has each bundle of the command, and the last line points to it', () => {
    expect(inOrder).toMatch(/^# index\.js for ios: left out \d+ modules, and bundled \d+ modules\n/);
    expect(inlined).toMatch(/^# index\.js for android: /);
    expect(bundle.stderr).toMatch(
      /^(barrel-boost: left out \d+ modules, and bundled \d+\. See out\/report\.txt\.\n){2}$/,
    );
  });

  test('lists every module that was left out, under why that is safe', () => {
    const entries = entriesOf(inOrder, 'Left out');
    const listed = entries.flatMap((entry) => entry.split('\n  ').slice(1));
    const isSource = (file) => /^(lib|whole|ring|loud|node_modules)\/.*\.js$/.test(file);
    expect(listed.sort()).toEqual(
      Object.keys(FILES)
        .filter((file) => isSource(file) && !bundle.modules.includes(file))
        .sort(),
    );
    expect(entries.find((entry) => entry.includes('icons/spare.js'))).toContain(
      'marked as pure by the sideEffects field',
    );
    expect(entries.find((entry) => entry.includes('lib/plain.js'))).toContain('only declares functions and values');
  });

  test('groups what stayed as unknown by the call to vouch for, and vouching for it leaves them out', async () => {
    const [first, second] = entriesOf(inOrder, 'Kept for possible side effects');
    expect(first).toMatch(
      /^pureCalls: { "globalThis": \["hostStyle"] }, holding 3 modules:\n {2}lib\/card\.js .* line 2.*\n {2}lib\/chip\.js .*$/,
    );
    expect(second).toMatch(/^pureCalls: { "globalThis": \["hostTheme"] }, holding 1 module:\n {2}lib\/odd\.js /);
    const pureCalls = JSON.parse(first.match(/{.*}/)[0]);
    const vouched = await new MetroProject(FILES, { more, options: { pureCalls } }).build();
    expect(bundle.modules.filter((file) => !vouched.modules.includes(file))).toEqual([
      'lib/card.js',
      'lib/chip.js',
      'lib/tone.js',
    ]);
  });

  test('says of a barrel that stayed whether an effect or a cycle keeps it, and where', () => {
    const entryFor = (barrel) => entriesOf(inlined, 'Barrels that were kept').find((entry) => entry.startsWith(barrel));
    expect(entryFor('whole/index.js')).toContain(
      'holding 2 modules:\n  kept for index.js: the module is used as a whole',
    );
    expect(entryFor('ring/index.js')).toContain('ring/first.js is in a cycle');
    expect(entryFor('loud/index.js')).toContain('loud/deep.js has a call on line 2, and inline requires do not defer');
  });
});

test('a report that cannot be written costs a message, and not the build', async () => {
  const { logged, stderr } = await new MetroProject(FILES, {
    more,
    options: { report: 'index.js/report.txt' },
  }).build();
  expect(logged).toContain('deep');
  expect(stderr).toMatch(
    /the report cannot be written to .*report\.txt \(E[A-Z]+\)\. Give the report option another path/,
  );
});
