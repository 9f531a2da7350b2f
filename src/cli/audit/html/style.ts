export const STYLE = `
:root { color-scheme: light dark; --all: #0f766e; --some: #a16207; --none: #64748b; --line: #8884; }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 20px 24px; max-width: 1600px; font: 14px/1.45 system-ui, sans-serif; }
header { display: flex; flex-wrap: wrap; gap: 12px; justify-content: space-between; align-items: end; }
h1 { margin: 0; font-size: 22px; }
h2 { margin: 0; font-size: 17px; }
h3 { margin: 18px 0 4px; font-size: 14px; }
p, ul { margin: 4px 0; }
ul { padding-left: 18px; }
h2, li, td { overflow-wrap: anywhere; }
input { width: min(340px, 100%); padding: 7px 10px; font: inherit; }
main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)); gap: 28px; margin-top: 14px; }
button { font: inherit; color: inherit; background: none; border: 0; padding: 0; cursor: pointer; text-align: left; }
#map { position: relative; aspect-ratio: 3 / 2; }
#map button { position: absolute; display: flex; flex-direction: column; overflow: hidden; color: #fff; font-size: 12px; border: 1px solid Canvas; }
#map button > span { flex: none; padding: 2px 4px 0; min-width: min-content; }
#map span span { display: inline-block; white-space: nowrap; }
#map [aria-pressed=true] { outline: 3px solid CanvasText; outline-offset: -3px; }
.all { background: var(--all); }
.some { background: var(--some); }
.none { background: var(--none); }
.key { padding: 0 6px; border-radius: 3px; color: #fff; }
.note { font-size: 13px; opacity: .85; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 3px 8px 3px 0; text-align: left; vertical-align: top; border-bottom: 1px solid var(--line); }
#list :is(th, td):not(:first-child), #detail :is(th, td):nth-child(n + 3) { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
td button:hover, .more { text-decoration: underline; }
.more { margin-top: 6px; }
`;
