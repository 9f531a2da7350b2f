import * as lib from './lib';
const { add: plus } = lib;
const hidden = (lib) => lib.heavy;
export const result = [lib.add(1, 2), lib['greet'](), plus(2, 2), hidden({ heavy: 'mine' })];
