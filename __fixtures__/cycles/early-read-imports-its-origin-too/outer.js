export * from './part.js';
export * from './lib.js';
