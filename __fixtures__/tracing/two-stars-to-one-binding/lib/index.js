export * from './math';
export * from './again';
