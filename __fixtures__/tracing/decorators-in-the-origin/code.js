import { Store } from './lib';
export const result = Store.name;
