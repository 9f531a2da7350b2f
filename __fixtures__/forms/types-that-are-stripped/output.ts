import { Color } from "./lib/shape";
export const result = Color.Red;
