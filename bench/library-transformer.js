// An experiment, not part of the package: the `exact` rewrite for installed CommonJS, by editing text, without Babel.
const { hash } = require('../dist/cache/disk');
const { findRequires, membersUsed, namesOf } = require('../dist/facts/members');
const { parseSource } = require('../dist/facts/parse');
const { References } = require('../dist/facts/references');

const PROLOGUE = ";require = require.constructor.barrelBoost?.(require, module, globalThis, '{}', false) ?? require;";

exports.getCacheKey = (text) => hash(text);

exports.process = (text, file) => {
  const { program } = parseSource(text, file);
  const references = new References(program);
  const edits = findRequires(references).flatMap(({ site }) => {
    const names = namesOf(membersUsed(site, references));
    return names ? [[site.node.end - 1, `, ${JSON.stringify(names)}`]] : [];
  });
  if (edits.length > 0) edits.push([program.directives.at(-1)?.end ?? 0, PROLOGUE]);
  edits.sort(([a], [b]) => b - a);
  return { code: edits.reduce((code, [at, added]) => code.slice(0, at) + added + code.slice(at), text) };
};
