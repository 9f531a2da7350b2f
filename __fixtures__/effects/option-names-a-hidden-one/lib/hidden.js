export const length = globalThis.log.push('hidden');
