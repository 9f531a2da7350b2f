export const before = globalThis.log.length;
