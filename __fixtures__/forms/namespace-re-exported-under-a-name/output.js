import * as _numbers from "./lib/math";
export { _numbers as numbers };
