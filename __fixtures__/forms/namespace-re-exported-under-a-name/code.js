export { math as numbers } from './lib';
