import { Base } from '.';
export class Child extends Base {}
