globalThis.log.push('barrel');
export * from './math';
