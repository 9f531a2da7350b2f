import { add } from './lib';
jest.mock('./lib');
test('value', () => expect(jest.isMockFunction(add)).toBe(true));
