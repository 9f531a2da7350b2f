import { Button } from '../src';

jest.mock('../src/format', () => ({ formatPrice: () => 'free' }));

test('a mock reaches the button', () => expect(Button({ price: 250 })).toContain('free'));
