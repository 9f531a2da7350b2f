const fs = require('node:fs');
const path = require('node:path');
const { brokenLinksOf, pagesOf } = require('./links');

const ROOT = path.join(__dirname, '..', '..');
const PAGES = pagesOf(ROOT).map((page) => path.relative(ROOT, page));

test.each(PAGES)('each link in %s leads to a file and a heading', (page) =>
  expect(brokenLinksOf(path.join(ROOT, page))).toEqual([]),
);

test.each(['CONTRIBUTING.md', 'docs/architecture.md'])('each source file or folder that %s names is there', (page) => {
  const named = [...fs.readFileSync(path.join(ROOT, page), 'utf8').matchAll(/`((?:[\w-]+\/)+[\w-]+(?:\.[jt]s)?)`/g)];
  const ours = named.map(([, name]) => name).filter((name) => !/^(lib|node_modules|kit)\//.test(name));
  const all = fs.readdirSync(path.join(ROOT, 'src'), { recursive: true }).map((name) => path.join('src', name));
  const isThere = (name) =>
    fs.existsSync(path.join(ROOT, name)) || all.some((file) => file.endsWith(path.join(path.sep, name)));
  expect(ours.filter((name) => !isThere(name))).toEqual([]);
});
