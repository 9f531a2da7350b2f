// The demo writes the 600 icons.
export * from './icons';
export * from './theme';
export { default as Button } from './Button';
export { formatPrice } from './format';
