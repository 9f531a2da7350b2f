import "./lib/child";
import { Parent } from "./lib/parent";
export const result = Parent.child() instanceof Parent;
