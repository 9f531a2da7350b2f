import { data } from './lib';
export const result = data.size;
