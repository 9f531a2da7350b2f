import { add } from "./lib/math";
import greet from "./lib/greet";
jest.mock("./lib/math", () => ({
  ...jest.requireActual("./lib/math"),
  __esModule: true,
  add: (a, b) => jest.requireActual("./lib/math").add(a, b) * 10
}));
test('values', () => expect([add(1, 2), greet()]).toEqual([30, 'hello']));
