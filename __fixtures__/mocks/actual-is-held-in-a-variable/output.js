import { add } from "./lib/math";
import greet from "./lib/greet";
jest.mock("./lib/math", () => {
  const actual = jest.requireActual("./lib/math");
  return {
    ...actual,
    __esModule: true,
    add: (a, b) => actual.add(a, b) * 10
  };
});
jest.mock("./lib/greet", () => {
  const actual = jest.requireActual("./lib/greet");
  return {
    ...actual,
    __esModule: true,
    default: () => `${actual.default()}!`
  };
});
test('values', () => expect([add(1, 2), greet()]).toEqual([30, 'hello!']));
