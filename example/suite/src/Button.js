import { Icon1, formatPrice } from '.';

export default function Button({ price }) {
  return `<button>${Icon1()} ${formatPrice(price)}</button>`;
}
