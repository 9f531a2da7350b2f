/// <reference lib="dom" />
import type { PageBarrel, PageData } from './page-data';
import type { layOut } from './treemap';

/** The page's script. Its text is put in the page, so it uses nothing from outside itself. */
export function showPage(data: PageData, boxesFor: typeof layOut): void {
  const [MOST_TILES, ROWS_AT_ONCE] = [200, 50];
  const [WIDTH, HEIGHT] = [300, 200];
  type Child = Node | string;
  const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
  const number = (n: number): string => n.toLocaleString('en-US');
  const count = (n: number, noun: string): string => `${number(n)} ${noun}${n === 1 ? '' : 's'}`;
  const make = (tag: string, ...children: Child[]): HTMLElement => {
    const element = document.createElement(tag);
    // A long path breaks best after a slash.
    const withBreaks = (text: string): Child[] =>
      text
        .split(/(?<=\/)/)
        .flatMap((part) => [document.createElement('wbr'), part])
        .slice(1);
    element.append(...children.flatMap((child) => (typeof child === 'string' ? withBreaks(child) : child)));
    return element;
  };
  const button = (onClick: () => void, ...children: Child[]): HTMLElement =>
    Object.assign(make('button', ...children), { onclick: onClick });

  function table<T>(head: string[], items: T[], cellsOf: (item: T) => Child[]): HTMLElement {
    const body = make('tbody');
    const addRows = (): void => {
      const next = items.slice(body.childElementCount, body.childElementCount + ROWS_AT_ONCE);
      body.append(...next.map((item) => make('tr', ...cellsOf(item).map((cell) => make('td', cell)))));
      more.textContent = `Show more (${number(items.length - body.childElementCount)} left)`;
      more.hidden = body.childElementCount === items.length;
    };
    const more = Object.assign(button(addRows), { className: 'more' });
    addRows();
    return make('div', make('table', make('thead', make('tr', ...head.map((text) => make('th', text)))), body), more);
  }

  const list = (title: string, lines: string[], total = lines.length): Child[] => {
    const rest = total > lines.length ? [`and ${number(total - lines.length)} more`] : [];
    return [
      make('h3', title),
      total > 0 ? make('ul', ...[...lines, ...rest].map((line) => make('li', line))) : 'None.',
    ];
  };

  const search = byId('search') as HTMLInputElement;
  const textOf = ({ place, names = [] }: PageBarrel['importers'][number]): string =>
    `${place} ${names.join(' ')}`.toLowerCase();
  const importersFound = (barrel: PageBarrel): PageBarrel['importers'] => {
    const wanted = search.value.trim().toLowerCase();
    return barrel.file.toLowerCase().includes(wanted)
      ? barrel.importers
      : barrel.importers.filter((one) => textOf(one).includes(wanted));
  };
  const tiles = new Map<PageBarrel, HTMLElement>();

  function select(barrel: PageBarrel): void {
    const { file, modules, needless, importers, blockers, effects, cycles } = barrel;
    for (const [other, tile] of tiles) tile.setAttribute('aria-pressed', String(other === barrel));
    const blocked = blockers.map(
      ({ why, remedy, imports }) => `${count(imports, 'import')}: ${why}.${remedy ? ` Hint: ${remedy}.` : ''}`,
    );
    byId('detail').replaceChildren(
      make('h2', file),
      make(
        'p',
        `Loads ${count(modules, 'module')}. Over ${count(importers.length, 'import')}, that is ${count(needless, 'needless module')}.`,
      ),
      ...list('What blocks a fix', blocked),
      ...list(
        'Side effects behind it',
        effects.listed.map((one) => `${one.file} ${one.why}`),
        effects.count,
      ),
      ...list(
        'Cycles behind it',
        cycles.listed.map((one) => `${count(one.modules, 'module')}: ${one.path.join(' → ')}`),
        cycles.count,
      ),
      make('h3', 'Importers'),
      table(['Import', 'Uses', 'Needs / loads', 'Fix'], importersFound(barrel), (one) => [
        one.place,
        one.names?.join(', ') ?? 'all of it',
        `${number(modules - one.needless)} / ${number(modules)}`,
        one.isFixable ? 'direct' : 'stays',
      ]),
    );
  }

  function drawMap(barrels: PageBarrel[]): void {
    const shown = barrels
      .filter(({ needless }) => needless > 0)
      .slice(0, MOST_TILES)
      .sort((a, b) => b.needless - a.needless);
    const boxes = boxesFor(
      shown.map(({ needless }) => needless),
      { x: 0, y: 0, width: WIDTH, height: HEIGHT },
    );
    tiles.clear();
    boxes.forEach(({ x, y, width, height }, i) => {
      const barrel = shown[i] as PageBarrel;
      const tile = button(() => select(barrel));
      const fixable = barrel.importers.filter(({ isFixable }) => isFixable).length;
      tile.className = fixable === 0 ? 'none' : fixable === barrel.importers.length ? 'all' : 'some';
      tile.title = `${barrel.file}: ${count(barrel.needless, 'needless module')}`;
      tile.setAttribute('aria-label', tile.title);
      const [across, down] = [
        (n: number): string => `${(n / WIDTH) * 100}%`,
        (n: number): string => `${(n / HEIGHT) * 100}%`,
      ];
      Object.assign(tile.style, { left: across(x), top: down(y), width: across(width), height: down(height) });
      tiles.set(barrel, tile);
    });
    byId('map').replaceChildren(...tiles.values());
    byId('map').hidden = tiles.size === 0;
    labelTiles();
  }

  /** A line of a label, which may wrap only after a slash. As plain text, `date-picker` would wrap at its hyphen too. */
  const labelLine = (text: string): HTMLElement =>
    make('span', ...text.split(/(?<=\/)/).map((part) => make('span', part)));

  /** Each tile gets the longest label that fits whole: its folder and cost, the folder's name and cost, or less. */
  function labelTiles(): void {
    for (const [{ file, needless }, tile] of tiles) {
      const folder = file.replace(/\/index\.\w+$/, '');
      const [name, cost] = [folder.replace(/.*\//, ''), number(needless)];
      for (const label of [[folder, cost], [name, cost], [name], [cost], []]) {
        tile.replaceChildren(...label.map(labelLine));
        if (tile.scrollWidth <= tile.clientWidth && tile.scrollHeight <= tile.clientHeight) break;
      }
    }
  }

  function draw(): void {
    const barrels = data.barrels.filter((barrel) => importersFound(barrel).length > 0);
    drawMap(barrels);
    byId('list').replaceChildren(
      table(['Barrel', 'Needless', 'Imports', 'Loads'], barrels, (barrel) => [
        button(() => {
          select(barrel);
          byId('detail').scrollIntoView({ block: 'nearest' });
        }, barrel.file),
        ...[barrel.needless, barrel.importers.length, barrel.modules].map(number),
      ]),
    );
    if (barrels[0]) select(barrels[0]);
    else byId('detail').replaceChildren(data.barrels.length > 0 ? 'Nothing matches.' : '');
  }

  byId('headline').textContent = data.headline;
  byId('warnings').append(...data.warnings.map((warning) => make('li', warning)));
  search.oninput = draw;
  // The map also narrows when a long list brings a scroll bar, which is no resize of the window.
  new ResizeObserver(labelTiles).observe(byId('map'));
  draw();
}
