import { add } from './lib';
import * as ring from './ring';
export const result = [add(1, 2), typeof ring['greet'.trim()]];
