export * from './math';
export { default as greet } from './greet';
export * from './heavy';
