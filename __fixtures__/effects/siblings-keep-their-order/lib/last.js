if (globalThis.log) globalThis.log.push('last');
export const last = 1;
