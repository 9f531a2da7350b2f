const { execFileSync } = require('node:child_process');
const { Project } = require('../../support/project');
const { HOME, NODE } = require('../support/node-22');

const env = new Project().env({ BABEL_HOME: HOME });
const { babel, node, results } = JSON.parse(
  execFileSync(NODE, [require.resolve('../support/run-fixtures.mjs')], { env }),
);

test('it is Babel 8 on Node 22', () => {
  expect([babel, node]).toEqual([expect.stringMatching(/^8\./), expect.stringMatching(/^v22\./)]);
});

test.each(Object.entries(results))('%s', (_, { actual, expected }) => {
  expect(actual).toBe(expected);
});
