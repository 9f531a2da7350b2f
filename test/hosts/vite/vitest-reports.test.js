// The cases of special/vitest.txt, on each version of Vitest. Those that need no configuration or edit share one run.
const { execFileSync } = require('node:child_process');
const { special } = require('../../conformance/cases');
const { VitestProject } = require('../support/vitest-project');

const CASES = special('vitest').filter(({ name }) => name.includes(process.env.ONLY_CASES ?? ''));
const needsOwnRun = ({ vitest, edits }) => Object.keys({ ...vitest, ...edits }).length > 0;

describe.each([3, 4, 5])('Vitest %d', (version) => {
  const sharing = CASES.filter((one) => !needsOwnRun(one));
  let files, loaded;
  beforeAll(async () => {
    const inFolders = sharing.flatMap(({ name, files: own }) =>
      Object.entries(own).map(([file, text]) => [`${name}/${file}`, text.replace(/\bloaded\('/g, `loaded('${name}/`)]),
    );
    const project = new VitestProject(version, Object.fromEntries(inFolders), { test: "pool: 'threads'" });
    ({ files } = await project.vitest());
    loaded = project.loadedNames();
  });

  for (const { name, skips } of sharing) {
    test(name, () => {
      expect(files[`${name}/a.test.js`]).toBe('');
      expect(skips.filter((one) => loaded.includes(`${name}/${one}`))).toEqual([]);
    });
  }

  for (const { name, files: own, edits, vitest, args = ['run'], red, prints = '' } of CASES.filter(needsOwnRun)) {
    test(name, async () => {
      const { setupFiles, ...others } = vitest;
      const project = new VitestProject(version, own, { setupFiles, test: `...${JSON.stringify(others)}` });
      if (Object.keys(edits).length > 0) {
        const git = (...words) => execFileSync('git', words, { cwd: project.root, stdio: 'ignore' });
        git('init');
        git('add', '--all');
        git('-c', 'user.name=case', '-c', 'user.email=case@example.invalid', 'commit', '--message=before');
        project.write(edits);
      }
      const { code, output } = await project.run('vitest', args);
      expect(output.replace(/ +/g, ' ')).toContain(prints);
      expect([code, output]).toEqual([red ? 1 : 0, output]);
    });
  }
});
