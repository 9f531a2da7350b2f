const fs = require('node:fs');
const { CHART, drawChart } = require('../../bench/chart');
const { readResults } = require('../../bench/results');

const suite = (name, seconds) => ({
  name,
  testFiles: 3,
  plain: { cold: 10, warm: 10 },
  wrapper: { cold: seconds, warm: seconds / 2 },
});

test("the README's chart is of the saved results: node bench/chart.js draws it", () => {
  expect(fs.readFileSync(CHART, 'utf8')).toBe(drawChart(readResults()));
});

test('bars are in proportion to the times, and one that is slower than plain Jest fits', () => {
  const bars = drawChart([suite('slow', 20), suite('quick', 10)]).matchAll(/x="280" y="\d+" width="(\d\d+)"/g);
  expect([...bars].map(([, width]) => Number(width)).slice(1)).toEqual([190, 95, 380, 190]);
});

test('a name stays text', () => {
  expect(drawChart([suite('<b> & "c"', 5)])).toContain('>&#60;b&#62; &#38; &#34;c&#34;</text>');
});
