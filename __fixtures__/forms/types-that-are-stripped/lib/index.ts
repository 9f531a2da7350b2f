export * from './shape';
export * from './heavy';
