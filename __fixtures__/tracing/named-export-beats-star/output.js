import { add } from "./lib/other";
export const result = add(1, 2);
