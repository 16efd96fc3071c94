/**
 * Runs after the build when npm installs the package from git. It mends one fault of npm's.
 *
 * To install from git, npm clones into its cache and runs a second `npm install` there. Under `--global` that
 * one is global too, so it replaces the package's new folder with a link to the clone, which is about to be
 * deleted. The link is turned back into a folder here.
 *
 * Dependencies that npm was unpacking meanwhile would be lost with the old folder. That is why package.json
 * bundles one: npm unpacks a package that has a bundle first, and alone.
 */
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './dependencies.js';

const prefix = process.env.npm_config_global_prefix;

if (prefix && /_cacache[\\/]tmp[\\/]git-clone/.test(ROOT)) {
  const folder = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'idms-kernel');
  const isLink = lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink();
  if (isLink && existsSync(folder) && realpathSync(folder) === realpathSync(ROOT)) {
    unlinkSync(folder);
    mkdirSync(folder);
  }
}
