import { Leaf } from '.';
export class Node {
  static leaf = () => new Leaf();
}
