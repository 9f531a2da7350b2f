// With no times from an earlier run, Jest starts the largest files first. Here the slowest are among the smallest, and
// one of them would run alone at the end.
const { default: Sequencer } = require('@jest/test-sequencer');

const SLOW = /conformance|property|large|compilers|react-native|paper|expo\.|oldest|unseen-effects|selection|fresh/;

module.exports = class extends Sequencer {
  sort(tests) {
    const isSlow = ({ path, context }) => SLOW.test(path.slice(context.config.rootDir.length));
    return super.sort(tests).sort((a, b) => isSlow(b) - isSlow(a));
  }
};
