export { add as plus } from "./lib/math";
export { default } from "./lib/greet";
