// With second runs on, more modules load in the middle of a test. No case may need one.
const setUp = { via: 'wrapper', version: 29, options: { fallback: true }, forbidsSecondRun: true };

require('./run-cases').describeCases(setUp);
