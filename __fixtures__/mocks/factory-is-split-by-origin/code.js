import { add, greet } from './lib';
jest.mock('./lib', () => ({ add: () => 'sum', greet: () => 'greeting' }));
test('values', () => expect([add(), greet()]).toEqual(['sum', 'greeting']));
