import { part as self } from './base.js';
export const part = () => self;
