const { Snapshot } = require('../../dist/core/files/snapshot');
const { Search } = require('../../dist/core/resolve/search');
const { Project } = require('../support/project');

describe('a package', () => {
  const manifest = (fields) => JSON.stringify(fields);
  const FILES = {
    'package.json': manifest({ name: 'self', exports: './own.js' }),
    'own.js': '',
    'node_modules/self/package.json': '{}',
    'node_modules/self/index.js': '',
    'node_modules/plain/package.json': '{}',
    'node_modules/plain/index.js': '',
    'node_modules/plain/far.js': '',
    'node_modules/@scope/kit/package.json': manifest({ main: 'lib' }),
    'node_modules/@scope/kit/lib/index.js': '',
    'node_modules/lost/package.json': manifest({ main: 'gone.js' }),
    'node_modules/lost/index.js': '',
    'node_modules/closed/package.json': manifest({ exports: { '.': { import: './b.js', require: './a.js' } } }),
    'node_modules/closed/a.js': '',
    'node_modules/closed/b.js': '',
    'node_modules/hidden/package.json': '{}',
    'node_modules/hidden/index.js': '',
    'src/node_modules/hidden.js': '',
    'src/node_modules/plain/package.json': '{}',
    'src/node_modules/plain/index.js': '',
  };
  const RULES = { extensions: ['.js'], conditions: ['require'], mainFields: ['main'], modules: ['node_modules'] };

  test.each([
    ['self', 'own.js'],
    ['plain', 'src/node_modules/plain/index.js'],
    ['plain/far', 'node_modules/plain/far.js'],
    ['@scope/kit', 'node_modules/@scope/kit/lib/index.js'],
    ['lost', 'node_modules/lost/index.js'],
    ['closed', 'node_modules/closed/a.js'],
    ['closed/b.js', undefined],
    ['hidden', 'src/node_modules/hidden.js'],
  ])('%s is found as Node finds it', (request, file) => {
    const project = new Project(FILES);
    expect(new Search(new Snapshot(), RULES).find(request, project.path('src'))).toBe(file && project.path(file));
  });
});
