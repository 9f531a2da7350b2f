const keep = (target) => target;
@keep
export class Store {}
