export * as math from './math';
export * from './heavy';
