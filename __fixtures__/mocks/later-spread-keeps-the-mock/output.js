import { add } from './lib';
jest.mock('./lib', () => ({
  add: () => 0,
  ...jest.requireActual('./lib')
}));
test('the real name wins', () => expect(add(1, 2)).toBe(3));
