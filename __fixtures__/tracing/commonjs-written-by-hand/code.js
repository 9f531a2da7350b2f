import { add, old } from './lib';
export const result = [add(1, 2), old()];
