export * from './math';
export * from './twice';
