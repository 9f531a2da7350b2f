import "./lib/polyfill";
import { add } from "./lib/math";
export const result = add(1, 2);
