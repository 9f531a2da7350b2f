export * from './before';
import './effect';
export * from './reader';
