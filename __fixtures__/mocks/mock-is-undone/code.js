test('mocked, then real', () => {
  jest.doMock('./lib', () => ({ add: () => 'sum' }));
  expect(require('./lib').add(1, 2)).toBe('sum');
  jest.resetModules();
  jest.dontMock('./lib');
  expect(require('./lib').add(1, 2)).toBe(3);
});
