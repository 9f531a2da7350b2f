#!/usr/bin/env bash
# The published source of mobx 6.13.7, whose internal.ts exists to fix the load order. Usage: mobx.sh DIR
set -euo pipefail
mkdir -p "${1:?target directory}/test" && cd "$1"
cat > package.json <<'J'
{ "name": "mobx-source", "private": true,
  "devDependencies": { "mobx": "6.13.7", "@babel/core": "7.28.4", "@babel/preset-env": "7.28.3",
    "@babel/preset-typescript": "7.27.1", "jest": "30.2.0", "babel-jest": "30.2.0" } }
J
npm install --no-audit --no-fund
rm -rf src && cp -r node_modules/mobx/src src
cat > babel.config.js <<'J'
module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }], '@babel/preset-typescript'] };
J
cat > jest.config.js <<'J'
module.exports = { globals: { __DEV__: true }, transform: { '\\.[jt]s$': process.env.TRANSFORMER || 'babel-jest' } };
J
for entry in mobx internal; do
  cat > "test/$entry.test.js" <<J
import { observable, computed, autorun, runInAction } from '../src/$entry';
test('reacts', () => {
  const state = observable({ list: [1], map: new Map() });
  const size = computed(() => state.list.length + state.map.size);
  const seen = [];
  autorun(() => seen.push(size.get()));
  runInAction(() => { state.list.push(2); state.map.set('a', 1); });
  expect(seen).toEqual([1, 3]);
});
J
done
cat > test/one-name.test.js <<'J'
import { comparer } from '../src/internal';
test('compares', () => expect(comparer.structural([1], [1])).toBe(true));
test('the rest loads later, in the right order', () => {
  expect(require('../src/internal').observable({ a: 1 }).a).toBe(1);
});
J
