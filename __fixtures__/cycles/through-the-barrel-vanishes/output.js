import { Child } from "./lib/child";
export const result = Object.getPrototypeOf(Child).name;
