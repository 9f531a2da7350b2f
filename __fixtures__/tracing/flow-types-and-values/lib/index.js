// @flow
export type { Size } from './size';
export * from './size';
export * from './heavy';
