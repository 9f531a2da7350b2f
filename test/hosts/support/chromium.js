const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');

/** CHROMIUM names the program where it is not on the PATH. */
function findChromium() {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
  const found = process.env.CHROMIUM ?? onPath.find(fs.existsSync);
  if (!found) throw new Error('These tests need Chromium. Install it, or name it in the variable CHROMIUM.');
  return found;
}

const launchChromium = () => chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });

module.exports = { findChromium, launchChromium };
