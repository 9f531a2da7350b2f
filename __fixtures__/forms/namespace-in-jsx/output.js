import { add as _add } from "./lib/math";
const React = {
  createElement: type => type.name
};
export const result = <_add>text</_add>;
