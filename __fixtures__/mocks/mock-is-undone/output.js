test('mocked, then real', () => {
  jest.doMock("./lib/math", () => ({
    ...jest.requireActual("./lib/math"),
    __esModule: true,
    add: () => 'sum'
  }));
  expect(require("./lib/math").add(1, 2)).toBe('sum');
  jest.resetModules();
  jest.dontMock('./lib');
  jest.dontMock("./lib/greet");
  jest.dontMock("./lib/math");
  jest.dontMock("./lib/heavy");
  expect(require("./lib/math").add(1, 2)).toBe(3);
});
