const fs = require('node:fs');
const path = require('node:path');
const { PACKAGE, Project, entry } = require('../support/project');
const { listExamples, runReadmeExample } = require('./readme-examples');

const installed = (name) => ({ link: path.join(PACKAGE, 'node_modules', name) });

test.each(listExamples())("the README's example holds: %s", (title) => {
  const { root } = new Project({
    'package.json': JSON.stringify({ scripts: { test: 'jest' } }),
    'node_modules/babel-plugin-barrel-boost': { link: PACKAGE },
    'node_modules/jest': installed('jest'),
    'node_modules/@babel/core': installed('@babel/core'),
    'node_modules/@babel/preset-env': installed('@babel/preset-env'),
    'node_modules/.bin/jest': installed('.bin/jest'),
    'node_modules/.bin/barrel-boost': `#!/usr/bin/env node\nrequire(${JSON.stringify(entry('cli'))});`,
  });
  fs.chmodSync(path.join(root, 'node_modules/.bin/barrel-boost'), 0o755);
  runReadmeExample(root, title);
});
