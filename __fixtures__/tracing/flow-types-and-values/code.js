// @flow
import { size, type Size } from './lib';
export const result: Size = size;
