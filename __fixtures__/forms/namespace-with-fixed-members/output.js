import { add as _add } from "./lib/math";
import _greet from "./lib/greet";
const {
  add: plus
} = {
  add: _add
};
const hidden = lib => lib.heavy;
export const result = [_add(1, 2), _greet(), plus(2, 2), hidden({
  heavy: 'mine'
})];
