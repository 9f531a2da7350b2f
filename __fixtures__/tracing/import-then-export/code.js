import { greet, math } from './lib';
export const result = [greet(), math.add(1, 2)];
