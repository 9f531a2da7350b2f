const { API, CASES, LIBRARY, USE, check, filesOf, folderOf } = require('../support/vitest-cases');
const { PLAIN, VitestProject } = require('../support/vitest-project');

const ALIAS = { vite: "resolve: { alias: { '~': import.meta.dirname } }," };
const ALL = Object.keys(CASES);
/** Between them, these use every private member of Vitest that we do. */
const SOME = [
  'a spy on a barrel',
  'a barrel with code of its own, wanted whole after its own name',
  'a doMock that comes too late for what the barrel had loaded',
  'installed CommonJS, whose files no mock reaches',
];

describe.each([
  ['plain Vitest 4', 4, ALL, [], PLAIN],
  ['Vitest 3', 3, ALL, []],
  ['Vitest 4', 4, ALL, []],
  ['Vitest 5', 5, ALL, []],
  ['Vitest 3 in vmThreads', 3, SOME, ['--pool=vmThreads']],
  ['Vitest 4 in threads', 4, SOME, ['--pool=threads']],
  ['Vitest 4 in vmForks', 4, SOME, ['--pool=vmForks']],
  ['Vitest 5 in vmThreads', 5, SOME, ['--pool=vmThreads']],
])('%s', (_title, version, names, args, env) => {
  let files, loaded;
  beforeAll(async () => {
    const project = new VitestProject(version, filesOf(names), ALIAS);
    ({ files } = await project.vitest(['run', ...args], env));
    loaded = project.loadedNames();
  });

  test.each(names)('%s', (name) => {
    const inFolder = (file) => `${folderOf(name)}/${file}`;
    const tests = Object.keys(CASES[name]).filter((file) => file.includes('.test.'));
    expect(tests.map((file) => files[inFolder(file)])).toEqual(tests.map(() => ''));
    const { skips = [] } = CASES[name];
    expect(skips.filter((one) => loaded.includes(inFolder(one)))).toEqual(env === PLAIN ? skips : []);
  });
});

describe.each([3, 4, 5])('Vitest %d', (version) => {
  const withoutFolder = (files) =>
    Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.replaceAll('#', '')]));

  test.each([[[]], [['--no-isolate']]])('mocks in a set-up file apply to each test file, with %j', async (args) => {
    const body = check(USE, "expect([sum(), greet()]).toEqual([3, 'mocked']);");
    const files = {
      ...LIBRARY,
      'setup.ts': "vi.mock('./lib/text', () => ({ shout: () => 'mocked' }));",
      'a.test.ts': body,
      'b.test.ts': body,
    };
    const project = new VitestProject(version, withoutFolder(files), { setupFiles: ['./setup.ts'] });
    expect((await project.vitest(['run', ...args])).files).toEqual({ 'a.test.ts': '', 'b.test.ts': '' });
    expect(project.loadedNames()).toEqual([]);
  });

  test("a test file's mock misses what a set-up file's barrel had loaded, as it does without us", async () => {
    const files = {
      ...LIBRARY,
      ...API,
      'setup.ts': "import { add } from './lib'; globalThis.two = add(1, 1);",
      'a.test.ts': check(
        "import { fetchAll } from './lib'; vi.mock('./api', () => ({ get: () => 'mocked' }));",
        "expect(fetchAll()).toBe('real');",
      ),
      'b.test.ts': check(USE, 'expect(sum()).toBe(3);'),
    };
    const project = new VitestProject(version, withoutFolder(files), { setupFiles: ['./setup.ts'] });
    for (const [env, loads] of [
      [PLAIN, 2],
      [{}, 1],
    ]) {
      expect((await project.vitest(['run'], env)).files).toEqual({ 'a.test.ts': '', 'b.test.ts': '' });
      expect(project.loadedNames()).toHaveLength(loads);
    }
  });
});
