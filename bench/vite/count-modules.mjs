// A set-up file. It notes how many modules Vitest ran for a test file. An installed package that Node loads counts as one.
import fs from 'node:fs';

const { evaluatedModules, filepath, onCleanup } = globalThis.__vitest_worker__;
onCleanup(() => {
  const count = [...evaluatedModules.idToModuleMap.values()].filter(({ promise }) => promise).length;
  fs.appendFileSync(process.env.BENCH_MODULES, `${count} ${filepath}\n`);
});
