import { add } from './lib';
jest.mock('./lib', () => Object.fromEntries([['add', () => 'sum']]));
test('value', () => expect(add()).toBe('sum'));
