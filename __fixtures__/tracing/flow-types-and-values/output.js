import { size } from "./lib/size";
export const result = size;
