globalThis.log.push('effect');
