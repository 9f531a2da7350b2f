import "./lib.js";
import { base } from "./base.js";
import './outer.js';
export const derived = {
  base
};
globalThis.log.push('derived');
