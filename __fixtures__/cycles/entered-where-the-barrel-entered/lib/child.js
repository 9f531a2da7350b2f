import { Parent } from './parent';
export class Child extends Parent {}
