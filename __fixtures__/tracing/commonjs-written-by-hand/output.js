import { add } from "./lib/math";
import old from "./lib/old";
export const result = [add(1, 2), old()];
