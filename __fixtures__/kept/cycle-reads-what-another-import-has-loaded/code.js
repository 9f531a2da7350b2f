import { add } from './lib';
import { greet } from './ring';
export const result = [add(1, 2), typeof greet];
