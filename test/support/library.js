/**
 * A barrel with a module that a test must not load, an application that uses it, and a test of that. The global
 * `loaded` cannot be followed, so code that ships still imports heavy.js.
 */
exports.LIBRARY = {
  'lib/index.js': "export * from './math';\nexport * from './heavy';\n",
  'lib/math.js': 'export const add = (a, b) => a + b;\n',
  'lib/heavy.js': "export const heavy = loaded('heavy');\n",
  'app.js': "import { add } from './lib';\nexport const sum = () => add(1, 2);\n",
  'a.test.js': "import { sum } from './app';\ntest('value', () => expect(sum()).toBe(3));\n",
};
