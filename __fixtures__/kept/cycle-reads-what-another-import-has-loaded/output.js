import { add } from "./lib/math";
import greet from "./lib/greet";
export const result = [add(1, 2), typeof greet];
