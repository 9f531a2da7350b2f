export { add as plus, greet as default } from './lib';
