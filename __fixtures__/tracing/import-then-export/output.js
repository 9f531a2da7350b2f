import greet from "./lib/greet";
import * as math from "./lib/math";
export const result = [greet(), math.add(1, 2)];
