// The conformance cases are written for Jest. With `vi` in place of `jest`, each that holds under plain Vitest must hold
// with us. They all run as the folders of one project, and only those that fail run again without us.
const { common } = require('../../conformance/cases');
const { PLAIN, VitestProject } = require('../support/vitest-project');

const isPortable = ({ jest, needsPackages, args, red, name }) =>
  Object.keys(jest).length === 0 && !needsPackages && !args && !red && name.includes(process.env.ONLY_CASES ?? '');
/** Vitest awaits what a factory returns, and waits for ever on a proxy that has every name, `then` included. */
const hangsVitest = ({ files }) => Object.values(files).some((text) => /jest\.mock\([^]*new Proxy/.test(text));
/** `vi` lacks these methods. And Vitest leaves `require` to Node, which cannot load the cases' source. */
const JEST_ONLY =
  /jest\.(isolateModules|replaceProperty|setMock|enableAutomock|requireMock|createMockFromModule|unstable_mockModule)\b|(?<![.\w])require\('\.(?![^']*(node_modules|\.json))/;
const needsJest = ({ files }) =>
  Object.entries(files).some(([name, text]) => /\.test\./.test(name) && JEST_ONLY.test(text));
const CANDIDATES = common.filter((one) => isPortable(one) && !hangsVitest(one));
/** Those that need Jest are not run, and count as not holding. */
const CASES = CANDIDATES.filter((one) => !needsJest(one));

/** A case's files in its folder, for Vitest. What they pass to `loaded` gets the name of the case before it. */
function translate({ name, esm, files }, given = files) {
  const translateOne = (content) => {
    if (typeof content !== 'string') return content && { link: `${name}/${content.link}` };
    return content
      .replace(/jest\.requireActual(\('[^']+'\))/g, '(await vi.importActual$1)')
      .replace(/(jest\.(?:mock|doMock)\('[^']+', )(?=\(\) =>)/g, '$1async ')
      .replace(/\bjest\./g, 'vi.')
      .replace(/import \{ jest \} from '@jest\/globals';/g, '')
      .replace(/\bloaded\('/g, `loaded('${name}/`);
  };
  const manifest = given === files && {
    'package.json': JSON.stringify({ name: 'case', type: esm ? 'module' : undefined }),
  };
  const entries = Object.entries({ ...manifest, ...given });
  return Object.fromEntries(entries.map(([file, content]) => [`${name}/${file}`, translateOne(content)]));
}

/** Runs some cases before and after their edits. From each case's name to its failures. */
async function runCases(cases, env) {
  const failures = new Map(cases.map(({ name }) => [name, '']));
  const project = new VitestProject(4, Object.assign({}, ...cases.map((one) => translate(one))), {
    test: "pool: 'threads', testTimeout: 20_000",
  });
  const run = async (some) => {
    const { files } = some.length > 0 ? await project.vitest(['run', ...some.map(({ name }) => `${name}/`)], env) : {};
    for (const { name } of some) {
      const own = Object.entries(files).filter(([file]) => file.startsWith(`${name}/`));
      failures.set(name, failures.get(name) + (own.length > 0 ? own.map(([, text]) => text).join('') : 'no test file'));
    }
  };
  await run(cases);
  const loaded = project.loadedNames();
  const edited = cases.filter(({ edits }) => Object.keys(edits).length > 0);
  for (const one of edited) project.write(translate(one, one.edits));
  await run(edited);
  return { failures, loaded };
}

const failingIn = ({ failures }) => CASES.filter(({ name }) => failures.get(name));

let ours;
beforeAll(async () => (ours = await runCases(CASES)), 900_000);

test('each case that holds under plain Vitest holds with the plugin', async () => {
  const plain = await runCases(failingIn(ours), PLAIN);
  const lost = failingIn(ours).filter(({ name }) => !plain.failures.get(name));
  expect(lost.map(({ name }) => [name, ours.failures.get(name)])).toEqual([]);
}, 900_000);

// The others need a module to wait until it is read, which only Jest allows.
test('most cases hold, and most of those skip what they say', () => {
  const holding = CASES.filter(({ name }) => !ours.failures.get(name));
  const withSkips = holding.filter(({ skips }) => skips.length > 0);
  const skipping = withSkips.filter(({ name, skips }) => !skips.some((one) => ours.loaded.includes(`${name}/${one}`)));
  expect(holding.length).toBeGreaterThanOrEqual(CANDIDATES.length / 2);
  expect(skipping.length).toBeGreaterThanOrEqual(withSkips.length / 2);
});
