const { CliProject, lines } = require('./support');

const RIGID = {
  'app.js': "import { price } from './lib';\nconsole.log(price);",
  'lib/index.js': lines("export * from './price';", "export * from './label';", "export * from './track';"),
  'lib/price.js': 'export const price = 2;',
  'lib/label.js': lines('// Labels.', "import { price } from '.';", 'globalThis.label = () => price;', 'export {};'),
  'lib/track.js': 'globalThis.isTracked = true; export const track = 1;',
};

test('explain and audit name the import that closes a cycle, and the change that lifts it', async () => {
  const project = new CliProject(RIGID);
  const reason = {
    code: 'cycle',
    why: 'lib/index.js is in a cycle whose order may matter, closed by lib/label.js:2 (".")',
    remedy: 'in lib/label.js:2, import price from "./price"',
  };
  expect((await project.json('explain', 'app.js')).imports[0].reason).toEqual(reason);
  expect((await project.run('audit')).stdout).toContain(reason.remedy);
  project.write({ 'lib/label.js': RIGID['lib/label.js'].replace("'.'", "'./price'") });
  expect((await project.json('explain', 'app.js')).imports[0].status).toBe('rewritten');
});

test('one import on the way is named, where many import the barrel behind it', async () => {
  const page = (name) => `import { price } from '../lib'; globalThis.${name} = () => price; export const ${name} = 1;`;
  const project = new CliProject({
    ...RIGID,
    'lib/label.js': "import { routes } from '../pages/routes'; export const label = () => routes;",
    'pages/routes.js': "import { a } from './a'; import { b } from './b'; export const routes = () => [a, b];",
    'pages/a.js': page('a'),
    'pages/b.js': page('b'),
  });
  expect((await project.json('explain', 'app.js')).imports[0].reason).toMatchObject({
    why: expect.stringMatching(/closed by lib\/label.js:1 \("..\/pages\/routes"\)$/),
    remedy: expect.stringContaining('stop importing pages/routes.js: move routes to a module outside the cycle'),
  });
});
