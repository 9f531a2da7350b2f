import greet from './greet';
import * as math from './math';
import { heavy } from './heavy';
export { greet, math, heavy };
