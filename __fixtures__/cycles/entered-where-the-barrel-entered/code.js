import { Parent } from './lib';
export const result = Parent.child() instanceof Parent;
