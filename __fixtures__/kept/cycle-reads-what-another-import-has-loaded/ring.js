export { result } from './code';
export { default as greet } from './lib/greet';
