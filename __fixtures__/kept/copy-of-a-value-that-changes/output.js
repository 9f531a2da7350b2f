import { count, bump } from './lib';
bump();
export const result = count;
