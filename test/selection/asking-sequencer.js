// Jest's `testSequencer` for the random edits. It is given the test files that selection has kept, and runs those that
// `pick` gives back.
module.exports = class AskingSequencer {
  static pick;

  sort(tests) {
    return AskingSequencer.pick?.(tests) ?? tests;
  }

  cacheResults() {}
};
