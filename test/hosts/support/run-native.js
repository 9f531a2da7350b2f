// Runs a React Native bundle in Node. Every native module exists, and does nothing but run microtasks.
const vm = require('node:vm');

const SCREEN = { width: 400, height: 800, scale: 2, fontScale: 1 };
const CONSTANTS = {
  Dimensions: { window: SCREEN, screen: SCREEN },
  reactNativeVersion: { major: 1000, minor: 0, patch: 0 },
  osVersion: '18.0',
  scriptURL: 'file:///main.jsbundle',
  settings: {},
  isRTL: false,
  initialWindowMetrics: { frame: { x: 0, y: 0, ...SCREEN }, insets: { top: 0, right: 0, bottom: 0, left: 0 } },
};

/** An object that has `known`, and a function under every other name. */
const anything = (known = {}) =>
  new Proxy(known, { get: (_, name) => (name in known || name === 'then' ? known[name] : () => undefined) });

/** Resolves to the first value that the bundle passes to the global `report`. */
function runNative(code) {
  const nativeModule = () =>
    anything({ getConstants: () => CONSTANTS, getColorScheme: () => 'light', manifestString: '', queueMicrotask });
  class Native {
    addListener() {
      return { remove() {} };
    }
  }
  return new Promise((report, fail) => {
    const later = (run) => void setTimeout(run).unref();
    const context = vm.createContext({
      report: (value) => report(JSON.parse(JSON.stringify(value))),
      console: anything(),
      // Reanimated then animates in JavaScript.
      process: { env: { JEST_WORKER_ID: '1' } },
      ...{
        setTimeout,
        clearTimeout,
        setImmediate,
        clearImmediate,
        queueMicrotask,
        performance,
        URL,
        URLSearchParams,
        AbortController,
      },
      ...{ FormData, Blob, Headers, Request, Response, TextDecoder, TextEncoder, setInterval, clearInterval },
      ErrorUtils: anything({ reportFatalError: fail }),
      requestAnimationFrame: later,
      cancelAnimationFrame() {},
      RN$Bridgeless: true,
      RN$UnifiedNativeModuleProxy: true,
      RN$registerCallableModule() {},
      __nativeComponentRegistry__hasComponent: () => true,
      nativeModuleProxy: new Proxy({}, { get: nativeModule }),
      expo: {
        ...{ EventEmitter: Native, NativeModule: Native, SharedObject: Native, SharedRef: Native },
        getViewConfig: () => ({ validAttributes: {}, directEventTypes: {} }),
        modules: new Proxy(
          {},
          { get: () => anything({ getLoadedFonts: () => [], manifest: { scheme: 'app' }, getLinkingURL: () => null }) },
        ),
      },
    });
    vm.runInContext(`globalThis.window = globalThis.self = globalThis;\n${code}`, context);
  });
}

module.exports = { runNative };
