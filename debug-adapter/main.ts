import { PintosSession } from './session';

const USAGE = `Usage: pintos-debug-adapter

Speaks the Debug Adapter Protocol on standard input and output. An editor starts it; see
docs/launch.md for the launch attributes.
`;

if (process.argv.length > 2) {
  const wantsHelp = ['-h', '--help'].includes(process.argv[2]);
  (wantsHelp ? process.stdout : process.stderr).write(USAGE);
  process.exitCode = wantsHelp ? 0 : 2;
} else {
  const session = new PintosSession();
  session.start(process.stdin, process.stdout);
  process.stdin.on('end', () => session.shutdown());
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP'])
    process.on(signal, () => session.shutdown());
}
