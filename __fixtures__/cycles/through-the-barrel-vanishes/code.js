import { Child } from './lib';
export const result = Object.getPrototypeOf(Child).name;
