import { base } from './lib.js';
import './outer.js';
export const derived = { base };
globalThis.log.push('derived');
