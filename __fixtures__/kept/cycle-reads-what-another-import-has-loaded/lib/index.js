export * from './math';
export * from './greet';
