// Jest compiles a runner, and all that it requires at once, with the project's transformer. So this requires nothing yet.

/** The Jest runner, for a configuration that is JSON: `"runner": "babel-plugin-barrel-boost/runner"`. */
function Runner(globalConfig: object, context: object): object {
  const loaded = require('../jest/second-run/runner') as typeof import('../jest/second-run/runner');
  return new loaded.Runner(globalConfig as ConstructorParameters<typeof loaded.Runner>[0], context);
}

export = Runner;
