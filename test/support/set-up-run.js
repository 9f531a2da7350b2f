// Jest's `globalSetup`. The processes that the tests start inherit this environment.
module.exports = () => {
  // Node reads all certificates as it starts if this is set, which takes three times as long as the rest. No test uses TLS.
  delete process.env.NODE_EXTRA_CA_CERTS;
};
