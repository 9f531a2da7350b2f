export { add } from './math';
