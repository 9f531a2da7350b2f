// A set-up file. It notes how many modules Vitest ran for a test file, and how many of them are the project's own. An
// installed package that Node loads counts as one.
import fs from 'node:fs';

const { evaluatedModules, moduleCache, onCleanup } = globalThis.__vitest_worker__;
const { BENCH_MODULES } = process.env;
onCleanup?.(() => {
  const ids = [...(evaluatedModules?.idToModuleMap ?? moduleCache)].flatMap(([id, { promise }]) => (promise ? id : []));
  const own = ids.filter((id) => /^(?:\w:)?\//.test(id) && !id.includes('/node_modules/'));
  fs.appendFileSync(BENCH_MODULES, `${JSON.stringify({ all: ids.length, own: own.length })}\n`);
});
