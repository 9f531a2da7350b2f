export * from './base';
export * from './child';
export * from './heavy';
