// Above
import {
  add, // beside
  /* before */ greet,
} from './lib'; // After
export const result = [add(1, 2), greet()];
