// Ordinary code whose effects are hard to see. Under Jest, one that lies deep in a package may need the second run.
const { special } = require('../../conformance/cases');
const { describeCases } = require('../../conformance/run-cases');

const cases = special('unseen-effects');
const WITHOUT_SECOND_RUN = /a-counter-inside-a-library|40-yup-schemas|method-of-a-package-namespace/;

describe('plain Jest', () => describeCases({ via: 'plain', version: 30 }, cases));

/** MobX keeps the reaction deep inside itself. Only a second run passes, and that skips nothing. */
const allowingSecondRun = (one) => (one.name.includes('mobx-singleton') ? { ...one, skips: [] } : one);

describe('the wrapper', () =>
  describeCases({ via: 'wrapper', version: 30, options: { fallback: true } }, cases.map(allowingSecondRun)));

describe('the transformer, which has no second run', () =>
  describeCases(
    { via: 'transformer', version: 30 },
    cases.filter(({ name }) => WITHOUT_SECOND_RUN.test(name)),
  ));
