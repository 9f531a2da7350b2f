// What one run or worker leaves for the others.
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { Journal } = require('../../dist/core/cache/journal');
const { PACKAGE, Project, expectSuccess } = require('../support/project');

describe('a journal', () => {
  const newFile = () => new Project().path('journal');
  const write = (file, entries) => {
    const journal = new Journal(file);
    for (const [key, value] of entries) journal.set(key, value);
    journal.flush();
    return journal;
  };

  test('keeps any key and value, and what was set or removed last', () => {
    const [file, key] = [newFile(), 'C:\\uface\t\n\0é'];
    write(file, [
      [key, ['日本\n']],
      ['a', 1],
      ['b', 2],
      ['a', 3],
      ['b', undefined],
    ]);
    const journal = new Journal(file);
    expect([...journal.keys()].map((name) => [name, journal.get(name)])).toEqual([
      [key, ['日本\n']],
      ['a', 3],
    ]);
  });

  test('gets what another writer appends, even after a line that was cut short', () => {
    const file = newFile();
    const first = write(file, [['a', 1]]);
    fs.appendFileSync(file, 'b\t0000000{"cut');
    write(file, [['c', 3]]);
    first.catchUp();
    expect(['a', 'b', 'c'].map((key) => first.get(key))).toEqual([1, undefined, 3]);
  });

  test('that cannot be begun anew takes no more lines, which would make the old ones look current', () => {
    const file = newFile();
    const journal = write(file, [['answer', 1]]);
    const rename = jest.spyOn(require('../../dist/core/files/builtins').fs, 'renameSync').mockImplementation(() => {
      throw Object.assign(new Error('The file is open.'), { code: 'EPERM' });
    });
    journal.clear();
    rename.mockRestore();
    journal.set('premise', 2);
    journal.flush();
    expect([...journal.keys()]).toEqual(['premise']);
    expect([...new Journal(file).keys()]).toEqual(['answer']);
  });

  test('works in memory where its folder cannot be made', () => {
    const journal = write(new Project({ file: '' }).path('file/folder/journal'), [['a', 1]]);
    journal.catchUp();
    expect(journal.get('a')).toBe(1);
  });

  test('drops what has been superseded', () => {
    const file = newFile();
    write(
      file,
      Array.from({ length: 200 }, (_, i) => ['a', `${i}`.padEnd(1000)]),
    );
    expect(new Journal(file).get('a').trim()).toBe('199');
    expect(fs.statSync(file).size).toBeLessThan(2000);
  });
});

/** Logs each file whose source is parsed, and each conclusion that is worked out. */
const SPY = `const log = (line) => require('fs').appendFileSync(__dirname + '/../loaded.log', line + '\\n');
  const reader = require(${JSON.stringify(`${PACKAGE}/dist/core/facts/read-file`)});
  const { readFileFacts } = reader;
  reader.readFileFacts = (file, files) => (log('parsed ' + file.slice(__dirname.length)), readFileFacts(file, files));
  const { prototype } = require(${JSON.stringify(`${PACKAGE}/dist/core/graph/conclusions`)}).Conclusions;
  const { set } = prototype;
  prototype.set = function (kind, key, answer) {
    log(kind + ' ' + key.slice(__dirname.length).split('\\0')[0]);
    return set.call(this, kind, key, answer);
  };`;

function createProject() {
  const folder = (name) => [
    [`${name}/index.js`, Array.from({ length: 20 }, (_, i) => `export * from './m${i}';`).join('\n')],
    ...Array.from({ length: 20 }, (_, i) => [`${name}/m${i}.js`, `export const ${name}${i} = ${i};`]),
  ];
  const test = `import { left1 } from './left';
    import { right2 } from './right';
    test('values', () => expect(left1 + right2).toBe(3));`;
  const files = {
    ...Object.fromEntries([...folder('left'), ...folder('right')]),
    'a.test.js': test,
    'b.test.js': test,
  };
  return new Project({ ...files, 'spy.cjs': SPY }).configureJest({ via: 'wrapper' });
}

async function workOf(project, args) {
  // A file that has only just been written is not trusted.
  await sleep(50);
  expectSuccess(await project.jest(args, { env: { NODE_OPTIONS: `-r ${JSON.stringify(project.path('spy.cjs'))}` } }));
  return project.loadedNames();
}

test('workers parse each file once, and an edit costs only the conclusions that rest on it', async () => {
  const project = createProject();
  const parsed = (await workOf(project, ['--maxWorkers=2'])).filter((line) => line.startsWith('parsed'));
  expect(new Set(parsed).size).toBeGreaterThan(42);
  // Two that claim a file in the same microsecond may both parse it.
  expect(parsed.length - new Set(parsed).size).toBeLessThan(5);
  expect(await workOf(project)).toEqual([]);

  project.write({ 'left/m7.js': 'export const left7 = 70;' });
  expect((await workOf(project)).sort()).toEqual([
    'orderFree /left/index.js',
    'parsed /left/m7.js',
    'starPath /left/index.js',
  ]);
  project.write({ 'left/m7.js': "loaded('effect');" });
  expect(await workOf(project)).toContain('effect');
});
