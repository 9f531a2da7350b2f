export { add as plus } from './math';
export * from './heavy';
