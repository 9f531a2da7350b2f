// What @babel/preset-env does to modules when its target is the current Node. That preset loads some seventy plugins and
// then uses few of them, which is a quarter of a short run of Jest. The conformance cases also run under the real one.
module.exports = (api, { loose }) => ({
  plugins: [
    require('@babel/plugin-transform-export-namespace-from'),
    !api.caller((caller) => caller?.supportsStaticESM) && [
      require('@babel/plugin-transform-modules-commonjs'),
      { loose },
    ],
    !api.caller((caller) => caller?.supportsDynamicImport) && require('@babel/plugin-transform-dynamic-import'),
  ].filter(Boolean),
});
