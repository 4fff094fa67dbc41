import { Command, CommanderError } from 'commander';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { INSTALL_ROOT } from '../../pintos/install-root';
import { UsageError, UserError } from '../../pintos/user-error';
import { addCommands } from './command-list';

const EXIT_STATUS = { fine: 0, refused: 1, wrongUsage: 2 };

function version(): string {
  const manifest = readFileSync(join(INSTALL_ROOT, 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

function exitStatusFor(error: unknown): number {
  // Commander has printed its own message, or the help or version that was asked for.
  if (error instanceof CommanderError) {
    return error.exitCode === 0 ? EXIT_STATUS.fine : EXIT_STATUS.wrongUsage;
  }
  if (!(error instanceof UserError)) throw error;
  console.error(`pintos-lab: ${error.message}`);
  return error instanceof UsageError ? EXIT_STATUS.wrongUsage : EXIT_STATUS.refused;
}

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const program = new Command('pintos-lab')
  .description('Tools for Pintos disks, tests and labs.')
  .version(version())
  .enablePositionalOptions()
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();
addCommands(program);
program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitStatusFor(error);
});
