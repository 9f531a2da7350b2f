export * from './hidden';
export * from './math';
