import * as lib from './lib';
export const result = lib.twice(2);
