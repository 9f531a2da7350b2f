globalThis.log.push('polyfill');
