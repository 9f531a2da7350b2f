globalThis.log.push('first');
export const first = 1;
