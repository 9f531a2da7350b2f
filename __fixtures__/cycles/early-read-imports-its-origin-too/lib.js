export * as reader from './code.js';
export * from './base.js';
