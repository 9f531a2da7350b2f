const { findDeclarations } = require('../../../dist/core/graph/declarations');
const { exportNames, traceExport } = require('../../../dist/core/graph/export-map');
const { memoryProject, nameOf } = require('../../support/memory-project');

/** The modules on the way from index.js to a name, or why there is no way. */
function trace(files, name) {
  const found = traceExport(memoryProject(files).module('index.js'), name);
  return found.kind === 'found' ? found.hops.map(({ edge }) => nameOf(edge.target)) : found.kind;
}

const A = { 'a.js': 'export const a = 1; export default 2;' };

test('a name is followed through stars and renames', () => {
  const files = { ...A, 'index.js': "export * from './mid';", 'mid.js': "export { a as b } from './a';" };
  expect(trace(files, 'b')).toEqual(['mid.js', 'a.js']);
  expect(trace(files, 'a')).toBe('missing');
});

test('a star does not carry the default export', () =>
  expect(trace({ ...A, 'index.js': "export * from './a';" }, 'default')).toBe('missing'));

test("a barrel's own name hides that of a star", () =>
  expect(trace({ ...A, 'index.js': "export * from './a'; export const a = 3;" }, 'a')).toBe('local'));

test('a name hides that of a star further in, from the type checker as at run time', () => {
  const files = { ...A, 'index.js': "export * from './mid';", 'mid.js': "export * from './a'; export const a = 3;" };
  expect(trace(files, 'a')).toEqual(['mid.js']);
  const places = findDeclarations(memoryProject(files).module('index.js'), 'a');
  expect(places.map(({ module }) => nameOf(module))).toEqual(['mid.js']);
});

test('two stars clash, unless both lead to one declaration', () => {
  const files = { ...A, 'index.js': "export * from './a'; export * from './b';" };
  expect(trace({ ...files, 'b.js': 'export const a = 2;' }, 'a')).toBe('ambiguous');
  expect(trace({ ...files, 'b.js': "export { a } from './a';" }, 'a')).toEqual(['a.js']);
});

test('a star whose names cannot be listed may give any name', () =>
  expect(
    trace({ ...A, 'index.js': "export * from './a'; export * from './b';", 'b.js': 'module.exports = make();' }, 'a'),
  ).toBe('opaque'));

test('re-exports that go round in a circle give nothing', () =>
  expect(trace({ 'index.js': "export { a } from './b';", 'b.js': "export { a } from './index';" }, 'a')).toBe(
    'missing',
  ));

test("names are listed in the order of Babel's output", () => {
  const { module } = memoryProject({ ...A, 'index.js': "export * from './a'; export const z = 1, y = 2;" });
  expect(exportNames(module('index.js'))).toEqual(['y', 'z', 'a']);
});
