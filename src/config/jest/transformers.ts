import { path } from '../../files/builtins';

export const OUR_TRANSFORMER = path.join(__dirname, '..', '..', 'entries', 'transformer.js');

export const isBabelJest = (transformer: string): boolean => /[\\/]babel-jest[\\/]/.test(transformer);

export const isOurTransformer = (transformer: string): boolean =>
  transformer === OUR_TRANSFORMER || /barrel-boost[\\/]dist[\\/]entries[\\/]transformer\.m?js$/.test(transformer);
