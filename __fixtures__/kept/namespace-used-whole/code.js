import * as lib from './lib';
export const result = Object.keys(lib);
