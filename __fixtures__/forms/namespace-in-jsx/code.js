import * as lib from './lib';
const React = { createElement: (type) => type.name };
export const result = <lib.add>text</lib.add>;
