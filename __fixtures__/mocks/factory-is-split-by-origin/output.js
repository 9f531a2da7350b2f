import { add } from "./lib/math";
import greet from "./lib/greet";
jest.mock("./lib/math", () => ({
  ...jest.requireActual("./lib/math"),
  __esModule: true,
  add: () => 'sum'
}));
jest.mock("./lib/greet", () => ({
  ...jest.requireActual("./lib/greet"),
  __esModule: true,
  default: () => 'greeting'
}));
test('values', () => expect([add(), greet()]).toEqual(['sum', 'greeting']));
