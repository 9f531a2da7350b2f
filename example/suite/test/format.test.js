import { formatPrice } from '../src';

test('formats cents', () => expect(formatPrice(5)).toBe('$0.05'));
