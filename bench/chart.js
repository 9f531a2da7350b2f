// node bench/chart.js: draws docs/suites.svg from results.json.
const fs = require('node:fs');
const path = require('node:path');
const { readResults } = require('./results');

const CHART = path.join(__dirname, '..', 'docs', 'suites.svg');
const [WIDTH, MARGIN, TOP, ROW, BAR] = [840, 20, 92, 44, 15];
/** Where the bars start, and how long the longest may be. The times stand to their right. */
const [LEFT, LONGEST] = [280, 380];
const CACHES = ['cold', 'warm'];

// The chart has a background of its own, since a page's theme need not be the one that an image is told of.
const STYLE = `
  text { font: 13px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
  .title { font-size: 16px; font-weight: 600 } .name { font-weight: 600 } .note { font-size: 12px; fill: #59636e }
  .page { fill: #fff; stroke: #d1d9e0 } .cold { fill: #8cb8ec } .warm { fill: #0b5cc4 } line { stroke: #1f2328 }
  @media (prefers-color-scheme: dark) {
    text { fill: #f0f6fc } .note { fill: #9ea7b3 } line { stroke: #f0f6fc }
    .page { fill: #0d1117; stroke: #3d444d } .cold { fill: #34608f } .warm { fill: #58a6ff }
  }`;

const escape = (value) => String(value).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x, y, kind, content, anchor = 'start') =>
  `<text x="${x}" y="${y}" class="${kind}" text-anchor="${anchor}">${escape(content)}</text>`;
const bar = (x, y, width, kind) => `<rect x="${x}" y="${y}" width="${width}" height="${BAR}" class="${kind}"/>`;
const ratioOf = ({ plain, wrapper }, cache) => wrapper[cache] / plain[cache];

function drawSuite(suite, y, scale) {
  const { name, testFiles, plain, wrapper } = suite;
  const bars = CACHES.flatMap((cache, i) => {
    const [top, ratio] = [y + i * (BAR + 2), ratioOf(suite, cache)];
    const times = `${plain[cache].toFixed(1)} → ${wrapper[cache].toFixed(1)} s`;
    return [
      bar(LEFT, top, Math.round(ratio * scale), cache),
      text(LEFT + LONGEST + 48, top + 12, 'ratio', `${ratio.toFixed(2)}×`, 'end'),
      text(WIDTH - MARGIN, top + 12, 'note', times, 'end'),
    ];
  });
  return [text(MARGIN, y + 12, 'name', name), text(MARGIN, y + 29, 'note', `${testFiles} test files`), ...bars];
}

/** The wrapper's time as a share of plain Jest's, with the suite that gains most on a warm cache first. */
function drawChart(results) {
  const suites = results.toSorted((a, b) => ratioOf(a, 'warm') - ratioOf(b, 'warm'));
  const scale = LONGEST / Math.max(1, ...suites.flatMap((suite) => CACHES.map((cache) => ratioOf(suite, cache))));
  const [height, plainAt] = [TOP + suites.length * ROW + 8, LEFT + Math.round(scale)];
  const title = 'Jest with barrel-boost: time as a share of plain Jest’s (shorter is faster)';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    `<title>${title}</title>`,
    `<style>${STYLE}\n</style>`,
    `<rect x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="6" class="page"/>`,
    text(MARGIN, 34, 'title', title),
    ...CACHES.flatMap((cache, i) => [
      bar(LEFT + i * 110, TOP - 32, BAR, cache),
      text(LEFT + i * 110 + BAR + 6, TOP - 20, 'note', `${cache} cache`),
    ]),
    ...suites.flatMap((suite, i) => drawSuite(suite, TOP + i * ROW, scale)),
    text(plainAt, TOP - 20, 'note', 'plain Jest', 'middle'),
    `<line x1="${plainAt}" y1="${TOP - 12}" x2="${plainAt}" y2="${height - 12}" stroke-dasharray="3 3"/>`,
    '</svg>\n',
  ].join('\n');
}

if (require.main === module) fs.writeFileSync(CHART, drawChart(readResults()));

module.exports = { CHART, drawChart };
