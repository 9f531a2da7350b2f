export * from './first';
export * from './math';
export * from './heavy';
export * from './last';
