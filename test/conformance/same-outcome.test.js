const { special } = require('./cases');
const { describeCases } = require('./run-cases');

const setUp = { via: 'wrapper', version: 30, options: { fallback: true }, isEachAlone: true };

describeCases(setUp, [...special('same-outcome'), ...special('discarded-runs')]);
