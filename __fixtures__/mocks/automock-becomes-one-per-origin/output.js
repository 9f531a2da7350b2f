import { add } from "./lib/math";
jest.mock("./lib/greet");
jest.mock("./lib/math");
jest.mock("./lib/heavy");
test('value', () => expect(jest.isMockFunction(add)).toBe(true));
