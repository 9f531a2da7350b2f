import './polyfill';
export * from './math';
export * from './heavy';
