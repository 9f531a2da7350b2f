import "./lib/before";
import "./lib/effect";
import { read } from "./lib/reader";
export const result = read();
