import { 'a "quoted" $& \\ name' as add, '名前 two' as value } from './lib';
export const result = add(value, 1);
