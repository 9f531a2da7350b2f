const { readFacts } = require('../../dist/core/facts/read');
const { readRegularBarrel } = require('../../dist/core/facts/regular-barrel');

const BABEL = `/** A licence */
"use strict";
"use client";

var _interopRequireDefault = require("@babel/runtime/helpers/interopRequireDefault");
Object.defineProperty(exports, "__esModule", {
  value: true
});
Object.defineProperty(exports, "A", {
  enumerable: true,
  get: function () {
    return _A.default;
  }
});
Object.defineProperty(exports, "B", { enumerable: true, get: function () { return _B.default; } });
var _B = _interopRequireDefault(require("./B"));
var _A = _interopRequireDefault(require("./A"));`;

test.each([
  'export * from \'./a\';\nexport { b, c as d, default as e, } from "./b"\r\n// end',
  "/* a */ export{default}from'./a';export{a as default2}from'./a';export*from'./a'",
  "export { a } from './a';\nexport { a as b, type } from './a';",
  BABEL,
])('the quick reader agrees with the parser on %j', (text) => {
  expect(readRegularBarrel(text)).toEqual(readFacts(text, 'index.ts'));
});

test.each([
  '',
  "export * from './a'; run();",
  "export { type A, b } from './a';",
  "export {} from './a';",
  "export { a } from './a'\nwith { type: 'json' };",
  "export * from './\\x61';",
  "export * from './a' export * from './b'",
  "// @barrel-boost no-boost\nexport * from './a';",
  "export * from './a'; /* open",
  `${BABEL}\nexports.C = 1;`,
  `${BABEL}\nvar _C = _interopRequireDefault(require("./C"));`,
  BABEL.replace('return _B.default', 'return\n_B.default'),
])('it leaves %j to the parser', (text) => {
  expect(readRegularBarrel(text)).toBeUndefined();
});
