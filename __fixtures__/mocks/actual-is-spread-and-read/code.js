import { add, greet } from './lib';
jest.mock('./lib', () => ({
  ...jest.requireActual('./lib'),
  add: (a, b) => jest.requireActual('./lib').add(a, b) * 10,
}));
test('values', () => expect([add(1, 2), greet()]).toEqual([30, 'hello']));
