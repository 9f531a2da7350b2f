import { Node } from '.';
export class Leaf extends Node {}
