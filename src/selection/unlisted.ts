// The files that a module may use though no import names them. Its text is searched, so a comment can only select more.
import type { Site } from '../core/facts/syntax';
import { isData } from '../core/files/paths';
import { oncePerModule, type Module } from '../core/graph/module';

/** `jest.requireActual<Lib>('./lib')`. The last group is absent where the path is not written out. */
const LOADER =
  /\b(?:(?:require|import)(?:Actual|Mock)|(?:create|gen)MockFromModule)\b(?:\s*(?:<[^;]*?>)?\s*\(\s*(['"`])([^'"`$]+)\1\s*,?\s*\))?/g;

const ANY_FILE = [
  /\bcreateRequire\b|\.require\(|\brequire\.(?:call|apply|bind)\b|\beval\(/,
  /['"](?:node:)?(?:child_process|worker_threads|cluster)['"]|\bnew\s+(?:Shared)?Worker\(/,
  /\b(?:readFile|readdir)Sync\b/,
];
const FILE_SYSTEM = /['"](?:node:)?fs(?:\/promises)?['"]/;
const READS = /\b(?:read|open|l?stat|exists|access|copyFile|cp|glob(?!al)|createReadStream)\w*\b/;
const OWN_PATH = /\b__(?:dir|file)name\b|\bimport\.meta\.(?:url|\w+name|resolve)|\brequire\.resolve\b|\bprocess\.cwd\b/;
/** `'node lib/cli.js'`, `'src/*.ts'` */
const QUOTED_SOURCE = /['"`]([^'"`\n]*[\w*}]\.(?:[cm]?[jt]sx?\b|\{)[^'"`\n]*)['"`]/g;

/** What a search of one text has found. It is JSON. */
interface Found {
  sources?: string[];
  usesAnyFile?: true;
  buildsPath?: true;
  quoted?: string[];
  hasVirtualMock?: true;
}

/** `const load = require`. Other things have that name too, so the text is parsed where it has the word alone. */
function handsOnRequire(text: string, file: string): boolean {
  if (!/\brequire\b(?!\s*[(.])/.test(text)) return false;
  const { parseAnyDialect } = require('../core/facts/parse') as typeof import('../core/facts/parse');
  const { References } = require('../core/facts/references') as typeof import('../core/facts/references');
  const { isCall, isMember } = require('../core/facts/syntax') as typeof import('../core/facts/syntax');
  const uses = new References(parseAnyDialect(text, file).program).globals.get('require') ?? [];
  const isHarmless = ({ node, parent }: Site): boolean =>
    isCall(parent?.node)
      ? parent.node.callee === node
      : isMember(parent?.node) || parent?.node.type === 'UnaryExpression';
  return !uses.every(isHarmless);
}

function search(text: string, { path, facts: { isTestCode } }: Module): Found {
  const loads = Array.from(text.matchAll(LOADER), ([, , source]) => source);
  const readsFiles = FILE_SYSTEM.test(text) && READS.test(text);
  const usesAnyFile =
    loads.includes(undefined) ||
    readsFiles ||
    ANY_FILE.some((pattern) => pattern.test(text)) ||
    handsOnRequire(text, path);
  return {
    sources: loads.length > 0 ? loads.filter((source) => source !== undefined) : undefined,
    usesAnyFile: usesAnyFile || undefined,
    buildsPath: OWN_PATH.test(text) || undefined,
    quoted: isTestCode ? Array.from(text.matchAll(QUOTED_SOURCE), ([, quoted = '']) => quoted) : undefined,
    hasVirtualMock: (isTestCode && /\bvirtual\s*:/.test(text)) || undefined,
  };
}

const foundIn = oncePerModule((module): Found => {
  const { project, path, facts } = module;
  if (facts.format === 'broken' || facts.format === 'opaque') return {};
  return project.store.search(path, 'unlisted files', project.files, (text) => search(text, module));
});

/** The paths that a module names outside its imports: in `import()`, a late `require`, or `jest.requireActual`. */
export const laterSourcesOf = (module: Module): string[] => [
  ...(module.facts.later ?? []).filter((source) => source !== null),
  ...(foundIn(module).sources ?? []),
];

/** Whether a module may load, read or run files that we cannot list. */
export function mayUseAnyFile(module: Module): boolean {
  const { format, later, mocks = [], requests } = module.facts;
  if (format === 'broken') return true;
  // Of the files that are not JavaScript, an image imports nothing, but a .vue file may.
  if (format === 'opaque') return !isData(module.path);
  const { usesAnyFile, buildsPath, quoted = [], hasVirtualMock } = foundIn(module);
  if (usesAnyFile || later?.includes(null) || mocks.some(({ source }) => source === undefined)) return true;
  // A path that we cannot find may be an alias that a compiler's plugin knows, or that of a file which has been renamed.
  const named = [...laterSourcesOf(module), ...mocks.map(({ source }) => source as string)];
  const isMissing = (source: string): boolean => module.edgeTo(source, 'import').target.kind === 'missing';
  if (hasMissingImport(module) || (!hasVirtualMock && named.some(isMissing))) return true;
  // Another module may read or run what it is given a path to: `execa('node', [join(__dirname, 'cli.js')])`.
  const sources = [...requests.map(({ source }) => source), ...named];
  const hasPath = buildsPath || quoted.some((text) => !sources.includes(text));
  return hasPath && sources.some((source) => !module.edgeTo(source, 'import').target.isBuiltIn);
}

export const hasMissingImport = (module: Module): boolean =>
  module.edges.some(({ request, target }) => target.kind === 'missing' && !request.isConditional);
