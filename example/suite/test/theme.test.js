import { formatPrice } from '../src';

test('the theme is set, though nothing imports it', () => {
  expect([formatPrice(0), globalThis.currentTheme]).toEqual(['$0.00', { color: 'blue' }]);
});
