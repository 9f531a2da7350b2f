// @barrel-boost no-boost-next
import { add } from './lib';
import { greet } from './lib/index';
export const result = [add(1, 2), greet()];
