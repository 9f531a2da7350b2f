const path = require('node:path');
const { brokenLinksOf, pagesOf } = require('./links');

const ROOT = path.join(__dirname, '..', '..');
const PAGES = pagesOf(ROOT).map((page) => path.relative(ROOT, page));

test.each(PAGES)('each link in %s leads to a file and a heading', (page) =>
  expect(brokenLinksOf(path.join(ROOT, page))).toEqual([]),
);
