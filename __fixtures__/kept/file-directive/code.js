import { add } from './lib';
// @babel-jest-boost no-boost
export const result = add(1, 2);
