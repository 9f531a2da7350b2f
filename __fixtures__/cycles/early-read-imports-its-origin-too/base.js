export * from './part.js';
export const base = 'base';
