export * from './math';
export { add } from './other';
