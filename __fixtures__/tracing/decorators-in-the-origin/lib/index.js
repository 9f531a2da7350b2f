export * from './store';
export * from './heavy';
