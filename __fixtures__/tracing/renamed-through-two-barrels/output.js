import { add as first, add as second } from "./lib/math";
export const result = [first(1, 2), second(2, 2)];
