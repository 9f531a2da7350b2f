import { Store } from "./lib/store";
export const result = Store.name;
