import { createHash } from 'node:crypto';
import { showPage } from './page';
import type { PageData } from './page-data';
import { STYLE } from './style';
import { layOut } from './treemap';

/** One page that needs nothing else. What comes from the project is in it only as JSON, and is shown only as text. */
export function toHtml(data: PageData): string {
  const json = JSON.stringify(data).replace(
    /[<\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const script = `(${showPage})(JSON.parse(document.getElementById('data').textContent), ${layOut});`;
  const digest = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<title>What barrels cost</title>
<style>${STYLE}</style>
<header>
  <div><h1>What barrels cost</h1><p id="headline"></p></div>
  <input id="search" type="search" placeholder="Search barrels, importers and names" aria-label="Search">
</header>
<ul id="warnings"></ul>
<main>
  <section aria-label="Barrels">
    <div id="map"></div>
    <p class="note">Area shows needless modules. Imports that can be direct:
      <span class="key all">all</span> <span class="key some">some</span> <span class="key none">none</span></p>
    <div id="list"></div>
  </section>
  <section id="detail" aria-live="polite"></section>
</main>
<script id="data" type="application/json">${json}</script>
<script>${script}</script>
</html>
`;
}
