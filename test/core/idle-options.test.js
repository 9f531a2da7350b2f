const { findIdleOptions } = require('../../dist/core/messages/mistakes');
const { Project } = require('../support/project');

describe('a sideEffects glob', () => {
  const create = () =>
    new Project({
      'src/app.js': '',
      'node_modules/@kit/messaging/lib/namespaced.js': '',
      'packages/ui/node_modules/theme/register.js': '',
    });
  const messagesFor = ({ root }, glob) => findIdleOptions({ root, choices: { sideEffects: [glob] } });

  test.each([
    'namespaced.js',
    '**/@kit/messaging/**/*.js',
    'node_modules/@kit/*/lib/namespaced.js',
    '**/node_modules/theme/register.js',
    'packages/**/register.js',
  ])('that matches only installed files gets no message: %s', (glob) => {
    expect(messagesFor(create(), glob)).toEqual([]);
  });

  test.each(['namespace.js', 'src/**/namespaced.js', '**/node_modules/theme/missing.js'])(
    'that matches nothing gets one: %s',
    (glob) => expect(messagesFor(create(), glob)).toEqual([expect.stringContaining('matches no file')]),
  );

  test('gets one once the installed file that it matched is gone', () => {
    const project = create();
    expect(messagesFor(project, 'namespaced.js')).toEqual([]);
    project.write({ 'node_modules/@kit': null });
    expect(messagesFor(project, 'namespaced.js')).toEqual([expect.stringContaining('matches no file')]);
  });
});
