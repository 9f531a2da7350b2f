export * from './child';
export * from './parent';
export * from './heavy';
