// The format of cases/*.txt. Files above the first `== case ==` belong to every case in that file.
//
//   skips: a b               no module may call the global `loaded('a')` or `loaded('b')`
//   waits: a.js b.js         these files must run later than under plain Jest, or never (see load-order.js)
//   on time: a.js b.js       these must not; a line of prose beside it says why
//   jest: {…}                more Jest configuration
//   vitest: {…}              more of Vitest's `test` configuration, in special/vitest.txt
//   babel: "loose"           compile in loose mode
//   needs: a b               packages that it takes from test/hosts/compilers
//   esm: true                run with native ES modules
//   args: a b                Jest's arguments, in place of `--runInBand`
//   red: always              Jest must exit with a failure; `before the edit` and `after the edit` name one run
//   prints: text             the last run's output has this text, with runs of spaces as one
//   -- path --               a file; its text follows
//   -- link path --          a symbolic link; its target follows
//   -- bom-crlf path --      a file with a byte-order mark and Windows line ends
//   -- then [remove] path -- an edit, after which Jest runs again on the same cache
const fs = require('node:fs');
const path = require('node:path');

function split(text, heading) {
  const [head, ...rest] = text.split(heading);
  return [head, rest.flatMap((title, i) => (i % 2 ? [] : [[title, rest[i + 1]]]))];
}

function toFile([title, body]) {
  const [, action, name] = title.match(/^(?:then )?(link |remove |bom-crlf )?(.+)$/);
  if (action === 'link ') return [name, { link: body.trim() }];
  if (action === 'bom-crlf ') return [name, '\ufeff' + body.replaceAll('\n', '\r\n')];
  return [name, action ? null : body];
}

function readFile(name) {
  const [common, cases] = split(fs.readFileSync(path.join(__dirname, name), 'utf8'), /^== (.+) ==\n/m);
  const parse = (text) => split(text, /^-- (.+) --\n/m);
  return cases.map(([title, body]) => {
    const [head, own] = parse(body);
    const field = (key) => head.match(new RegExp(`^${key}: (.*)$`, 'm'))?.[1];
    const entries = [...parse(common)[1], ...own];
    const isEdit = ([heading]) => heading.startsWith('then ');
    return {
      name: `${path.basename(name, '.txt')}/${title}`,
      skips: field('skips')?.split(' ') ?? [],
      waits: field('waits')?.split(' ') ?? [],
      onTime: field('on time')?.split(' ') ?? [],
      jest: JSON.parse(field('jest') ?? '{}'),
      vitest: JSON.parse(field('vitest') ?? '{}'),
      isLoose: field('babel') === '"loose"',
      needsPackages: field('needs') !== undefined,
      esm: field('esm') === 'true',
      args: field('args')?.split(' '),
      red: field('red'),
      prints: field('prints'),
      files: Object.fromEntries(entries.filter((entry) => !isEdit(entry)).map(toFile)),
      edits: Object.fromEntries(entries.filter(isEdit).map(toFile)),
    };
  });
}

/** The cases that hold for every entry. Those in special/ are for the wrapper, or for one version of Node. */
const common = fs.readdirSync(path.join(__dirname, 'cases')).flatMap((name) => readFile(`cases/${name}`));

module.exports = {
  common,
  special: (name) => readFile(`special/${name}.txt`),
  /** Cases with a shell script, which test/hosts/support/script-cases.js runs. */
  scripts: (name) => readFile(`scripts/${name}.txt`),
};
