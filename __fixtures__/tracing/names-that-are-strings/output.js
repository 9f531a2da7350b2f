import { add } from "./lib/math";
import { "\u540D\u524D two" as value } from "./lib/gr\xF6\xDFe's $1";
export const result = add(value, 1);
