import { Child } from './child';
export class Parent {
  static child = () => new Child();
}
