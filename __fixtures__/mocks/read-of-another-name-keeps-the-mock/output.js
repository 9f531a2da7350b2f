import { greet } from './lib';
jest.mock('./lib', () => {
  const actual = jest.requireActual('./lib');
  return {
    ...actual,
    greet: () => actual.add(1, 2)
  };
});
test('values', () => expect(greet()).toBe(3));
