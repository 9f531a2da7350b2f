// Above
import { add } from "./lib/math";
import // beside
/* before */
greet from "./lib/greet"; // After
export const result = [add(1, 2), greet()];
