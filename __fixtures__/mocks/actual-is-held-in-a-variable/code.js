import { add, greet } from './lib';
jest.mock('./lib', () => {
  const actual = jest.requireActual('./lib');
  return { ...actual, add: (a, b) => actual.add(a, b) * 10, greet: () => `${actual.greet()}!` };
});
test('values', () => expect([add(1, 2), greet()]).toEqual([30, 'hello!']));
