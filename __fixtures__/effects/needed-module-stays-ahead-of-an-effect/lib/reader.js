import { before } from './before';
export const read = () => before;
