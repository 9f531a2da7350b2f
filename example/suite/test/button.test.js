import { Button } from '../src';

test('shows its price', () => expect(Button({ price: 250 })).toContain('$2.50'));
