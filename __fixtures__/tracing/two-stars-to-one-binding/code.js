import { add } from './lib';
export const result = add(1, 2);
