#!/usr/bin/env node
import { main } from '../cli/main';

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

void main(process.argv.slice(2)).then((code) => {
  // A configuration file may have left a timer or a socket open.
  process.stdout.write('', () => process.exit(code));
});
