import transformer from './transformer.js';

export type Options = transformer.Options;
export const { createTransformer, canInstrument, getCacheKey, getCacheKeyAsync, process, processAsync } = transformer;
export default transformer;
