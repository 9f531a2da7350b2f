import { Node } from './lib';
export const result = Node.leaf() instanceof Node;
