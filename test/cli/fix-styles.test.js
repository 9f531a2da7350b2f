const { fix, lines } = require('./support');

const component = (name, more = '') => ({
  [`ui/${name}.js`]: `import './${name}.css'; ${more} export const ${name} = () => 1;`,
  [`ui/${name}.css`]: '',
});
const project = (names, more) => ({
  'ui/index.js': lines(...names.map((name) => `export { ${name} } from './${name}';`)),
  ...Object.assign({}, ...names.map((name) => component(name))),
  'app.js': lines("import { b } from './ui';", 'b();'),
  ...more,
});

test("another component's style sheet gets a line, in its place", async () => {
  const fixed = await fix(project(['a', 'b']));
  expect(fixed.read('app.js')).toBe(lines("import './ui/a.css';", "import { b } from './ui/b';", 'b();'));
});

test.each([
  ['many lines', project(['a', 'b', 'c', 'd', 'e'])],
  ['a line for a component', project(['a', 'b'], component('b', "import { a } from './a'; export const c = () => a;"))],
])('an import stays where the order of sheets would take %s, unless that order is ignored', async (_, files) => {
  expect((await fix(files)).reasons).toEqual(['styles']);
  expect((await fix(files, '--ignore-style-order')).read('app.js')).toBe(lines("import { b } from './ui/b';", 'b();'));
});
