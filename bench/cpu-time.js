// Preloaded in Jest and in its workers, it adds each process's CPU seconds to a file as that process ends.
const fs = require('node:fs');

process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  fs.appendFileSync(process.env.BENCH_CPU, `${(user + system) / 1e6}\n`);
});
