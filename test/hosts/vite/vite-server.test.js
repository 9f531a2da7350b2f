const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { expectSuccess } = require('../../support/project');
const { launchChromium } = require('../support/chromium');
const { eventually } = require('../support/dev-server-checks');
const { RandomApp, SEEDS } = require('../support/random-edits');
const { PLAIN, VitestProject } = require('../support/vitest-project');

const PAGE = `<script>window.logged = []; window.log = (value) => void logged.push(value);</script>
  <p>text</p><script type="module" src="/index.js"></script>`;

let browser;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser?.close());

/** Runs `body` with the dev server's page open. `requests` lists the paths that the page has asked for. */
async function withPage(project, body) {
  const env = project.env({ NO_COLOR: '1' });
  const child = spawn(...project.command('vite', ['--host', '127.0.0.1', '--port', '0']), { cwd: project.root, env });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const page = await browser.newPage();
  const requests = [];
  page.on('request', (request) => requests.push(new URL(request.url()).pathname));
  // The page may be reloading.
  const logged = () => page.evaluate('logged').catch(() => undefined);
  try {
    const address = () => /http:\/\/127\.0\.0\.1:\d+\//.exec(output)?.[0];
    await eventually(() => !!address(), true);
    await page.goto(address());
    await body({ page, requests, logged });
    expect(output).not.toContain('after an internal error');
  } finally {
    await page.close();
    child.kill();
    await closed;
  }
}

const FILES = {
  'index.html': PAGE,
  'index.js': "import './screen';",
  'screen.ts': `
    import { a, fromKit } from '@/lib';
    import * as lib from './lib/index';
    const { b } = lib;
    log(a + lib.b + b + fromKit);
    import.meta.hot?.accept();`,
  'lib/index.ts': `
    export { one as a } from './a';
    export * from './b';
    export * from './unread';
    export { fromKit } from 'kit';`,
  'lib/a.ts': "export const one = 'one'; export const two = 'two';",
  'lib/b.ts': "export const b = '-';",
  'lib/unread.ts': 'export const unread = 1;',
  'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "main": "index.js", "sideEffects": false }',
  'node_modules/kit/index.js': "export * from './inner.js';",
  'node_modules/kit/inner.js': "export const fromKit = 'kit';",
};
const ALIAS = { vite: "resolve: { alias: { '@': import.meta.dirname } }," };

describe.each([
  [7, 4],
  [8, 5],
])('Vite %d', (_vite, version) => {
  test('the page asks for no barrel, and edits arrive as hot updates', async () => {
    const project = new VitestProject(version, FILES, ALIAS);
    await withPage(project, async ({ requests, logged }) => {
      await eventually(logged, ['one--kit']);
      expect(requests.filter((path) => path.startsWith('/lib/')).sort()).toEqual(['/lib/a.ts', '/lib/b.ts']);
      expect(requests.filter((path) => path.includes('kit'))).toEqual([expect.stringMatching(/deps\/kit\.js$/)]);

      // A usual write empties the file first. If the watcher sees that, the page rightly gets a second update.
      const writeOver = (name, text) => fs.writeFileSync(project.path(name), text, { flag: 'r+' });
      writeOver('lib/index.ts', FILES['lib/index.ts'].replace('one as', 'two as'));
      await eventually(logged, ['one--kit', 'two--kit']);
      writeOver('lib/unread.ts', "log('effect'); export const unread = 1;");
      await eventually(logged, ['one--kit', 'two--kit', 'effect', 'two--kit']);
    });
  });

  test("a skipped module's style sheet still applies, and what is unknown loads", async () => {
    const project = new VitestProject(
      version,
      {
        ...FILES,
        'lib/index.ts': `${FILES['lib/index.ts']} export * from './styled'; export * from './unknown';`,
        'lib/styled.ts': "import './red.css'; export const styled = 1;",
        'lib/red.css': 'p { color: rgb(255, 0, 0); }',
        'lib/unknown.ts': "export const unknown = window['l' + 'og']('unknown');",
      },
      ALIAS,
    );
    await withPage(project, async ({ page, requests, logged }) => {
      await eventually(logged, ['unknown', 'one--kit']);
      expect(await page.evaluate("getComputedStyle(document.querySelector('p')).color")).toBe('rgb(255, 0, 0)');
      expect(requests).not.toContain('/lib/unread.ts');
    });
  });

  test('a build is left to its bundler', async () => {
    const project = new VitestProject(
      version,
      { ...FILES, 'index.js': "import './log'; import './screen';", 'log.js': 'globalThis.log = console.log;' },
      {
        vite: `${ALIAS.vite} build: { ssr: 'index.js' },`,
        plugins: "{ name: 'list', transform(code, id) { console.log('compiles', id); } }",
      },
    );
    const result = await project.run('vite', ['build']);
    expectSuccess(result);
    expect(result.output.match(/(?<=compiles .*\/lib\/).*/g)).toContain('index.ts');
    expect((await project.node(['dist/index.js'])).output).toBe('one--kit\n');
  });
});

test.each(SEEDS)('after random edits, the page shows what the modules do without us (seed %d)', async (seed) => {
  const app = new RandomApp(seed);
  const project = new VitestProject(4, {
    ...app.changes(),
    'index.html': PAGE,
    'plain.mjs': `
      import { runnerImport } from 'vite';
      const logged = [];
      globalThis.log = (value) => void logged.push(value);
      await runnerImport('./index.js');
      console.log(JSON.stringify(logged));`,
  });
  await withPage(project, async ({ logged }) => {
    for (let round = 0; round < 8; round++) {
      await eventually(logged, JSON.parse((await project.node(['plain.mjs'], { env: PLAIN })).stdout));
      app.edit({ changesOptions: false });
      project.write(app.changes());
    }
  });
});
