#!/usr/bin/env node
/** The `idms-kernel` command. Whatever goes wrong ends as one line on stderr and a non-zero exit code. */
import { messageOf } from '../protocol/log.js';
import { say } from './say.js';
import { start } from './start.js';

const args = process.argv.slice(2);
const [command, connectionFile = '-'] = args;

try {
  // Someone is waiting for the kernel, so the usual launch does not load the argument parser.
  if (command === 'start' && !connectionFile.startsWith('-')) await start(connectionFile);
  else process.exitCode = await (await import('./commands.js')).runCommand(args);
} catch (error) {
  say(messageOf(error).replace(/\s*\n\s*/g, ' '));
  process.exitCode = 2;
}
