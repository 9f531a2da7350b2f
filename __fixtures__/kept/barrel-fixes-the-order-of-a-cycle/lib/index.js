export * from './node';
export * from './leaf';
