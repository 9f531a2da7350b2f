// The page of `audit --format html`, in Chromium. CHROMIUM names the program where it is not on the PATH.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');
const { CliProject, LIBRARY } = require('../../cli/support');

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, 'chromium'))
    .find(fs.existsSync);

let browser;
beforeAll(async () => {
  if (!executablePath) throw new Error('These tests need Chromium. Install it, or name it in the variable CHROMIUM.');
  browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
});
afterAll(() => browser?.close());

/** Opens a project's page. `trouble` has each error and each request that the page makes. */
async function open(files) {
  const project = new CliProject(files);
  project.write({ '../audit.html': (await project.run('audit', '--format', 'html')).stdout });
  const url = pathToFileURL(project.path('../audit.html')).href;
  const page = await browser.newPage({ offline: true });
  const trouble = [];
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => trouble.push(message.text()));
  page.on('request', (request) => request.url() !== url && trouble.push(request.url()));
  await page.goto(url);
  return { page, trouble, detail: () => page.innerText('#detail') };
}

test('shows each barrel by its cost, with its importers, effects, cycles and obstacles, and finds them', async () => {
  const { page, trouble, detail } = await open({
    ...LIBRARY,
    'app.js': "import { add } from './lib'; import { a } from './ring';",
    'whole.js': "import * as ring from './ring'; use(ring);",
    'ring/index.js': "export * from './a'; export * from './b'; import '../setup';",
    'ring/a.js': 'export const a = 1;',
    'ring/b.js': "import * as ring from '.'; export const b = () => ring;",
    'setup.js': 'globalThis.ready = true;',
  });
  expect(await detail()).toMatch(/lib\/index.js[^]*app.js:1\s+add\s+1 \/ 5\s+direct/);
  const [lib, ring] = await Promise.all((await page.locator('#map button').all()).map((tile) => tile.boundingBox()));
  expect((lib.width * lib.height) / (ring.width * ring.height)).toBeCloseTo(4 / 3, 1);

  await page.click('#map button:nth-child(2)');
  for (const text of [
    'used as a whole',
    'setup.js has an assignment on line 1',
    'ring/index.js → ring/b.js → ring/index.js',
  ]) {
    expect(await detail()).toContain(text);
  }
  await page.fill('#search', 'WHOLE.js');
  expect(await page.locator('#list td button').allInnerTexts()).toEqual(['ring/index.js']);
  await page.fill('#search', 'nowhere');
  expect([await detail(), trouble]).toEqual(['Nothing matches.', []]);
});

test('names from the project stay text', async () => {
  const folder = '<img src=x onerror=alert(1)><!--<script>/</script>&amp;';
  const { page, trouble, detail } = await open({
    [`${folder}/index.js`]: "export * from './a';",
    [`${folder}/a.js`]: 'const a = 1; export { a as "<b>a</b>" };',
    'app.js': `import { "<b>a</b>" as a } from ${JSON.stringify(`./${folder}`)};`,
  });
  expect(await detail()).toContain(`${folder}/index.js`);
  expect(await detail()).toContain('<b>a</b>');
  expect([await page.locator('img, b').count(), trouble]).toEqual([0, []]);
});

test('with 10,000 modules it draws a bounded number of elements, and can still reach each barrel', async () => {
  const files = {};
  for (let i = 0; i < 2000; i++) {
    for (const name of 'abc') files[`b${i}/${name}.js`] = `export const ${name} = 1;`;
    files[`b${i}/index.js`] = "export * from './a'; export * from './b'; export * from './c';";
    files[`use${i}.js`] = `import { a } from './b${i}';`;
  }
  const { page, detail } = await open(files);
  expect(await page.locator('*').count()).toBeLessThan(1500);
  await page.click('#list .more');
  expect(await page.locator('#list tbody tr').count()).toBe(100);
  await page.fill('#search', 'b1999/');
  expect(await detail()).toContain('use1999.js:1');
});

test('a label on the map is whole, or is not there', async () => {
  const folders = Array.from({ length: 24 }, (_, i) => `packages/components/aRatherLongFolderName${i}`);
  const files = folders.flatMap((folder, i) => [
    [`${folder}/index.js`, "export * from './a';"],
    [`${folder}/a.js`, 'export const a = 1;'],
    ...Array.from({ length: i === 0 ? 30 : 1 }, (_, n) => [`use-${i}-${n}.js`, `export { a } from './${folder}';`]),
  ]);
  const { page } = await open(Object.fromEntries(files));
  const tiles = await page.locator('#map button').evaluateAll((buttons) =>
    buttons.map((tile) => ({
      text: tile.innerText,
      overflows: tile.scrollWidth > tile.clientWidth || tile.scrollHeight > tile.clientHeight,
    })),
  );
  expect(tiles.filter(({ overflows }) => overflows)).toEqual([]);
  expect([tiles[0].text, tiles[1].text]).toEqual([`${folders[0]}\n30`, '1']);
});
