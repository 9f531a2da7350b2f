import { read } from './lib';
export const result = read();
