const { CliProject, fix, lines } = require('./support');

const APP = "export { add } from './lib';";
const FILES = {
  'node_modules/kit/package.json': '{ "name": "kit", "sideEffects": false }',
  'node_modules/kit/index.js': 'export const define = (shape) => nativeDefine(shape);',
  'lib/index.js': "export * from './math'; export * from './schema';",
  'lib/math.js': 'export const add = (a, b) => a + b;',
  'lib/schema.js': "import { define } from 'kit'; export const schema = define({});",
  'a.js': APP,
  'b.js': APP,
};

test.each([['fix', '--write'], ['audit']])(
  '%s names a call that keeps imports once, with its cure',
  async (...args) => {
    const project = new CliProject(FILES);
    expect((await project.run(...args)).stdout).toContain(
      lines(
        '  2 imports: define of kit (lib/schema.js:1)',
        'Mark as pure those that matter only to the module that uses them, and run this again; more may then show:',
        '  --pure-calls kit=define',
        '  or, in the options of barrel-boost: pureCalls: {"kit":["define"]}',
      ),
    );
    expect(project.read('a.js')).toBe(APP);
  },
);

test.each([
  ['the flag', (project) => fix(project, '--pure-calls', 'kit=other,define')],
  [
    "the project's options",
    (project) => fix(project.configureJest({ via: 'plugin', options: { pureCalls: { kit: true } } })),
  ],
])('%s can vouch for it', async (_, run) => {
  const project = await run(new CliProject(FILES));
  expect([project.read('a.js'), project.result.unknownCalls]).toEqual(["export { add } from './lib/math';", []]);
});

test('a flag that cannot be read is refused', async () => {
  expect(await new CliProject(FILES).run('fix', '--pure-calls', 'kit=')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('as in yup=object,string; not "kit="'),
  });
});
