import first, { total as second } from './top';
export const result = [first(1, 2), second(2, 2)];
