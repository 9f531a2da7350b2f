export { plus as default, plus as total } from './lib';
