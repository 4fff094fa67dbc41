import type { Machine } from '../../emulator/machine';
import type { Ending } from '../../pintos/boot/ending';
import { UsageError } from '../../pintos/user-error';
import { tell } from '../command-io';
import { type GdbOptions, serveGdb } from '../gdb/serve';

const DEFAULT_PORT = '1234';
const LAST_PORT = 65535;

export function runUnderGdb(
  machine: Machine,
  chosenPort: number | undefined,
  host: Pick<GdbOptions, 'show' | 'signal'>,
): Promise<Ending> {
  const port = String(chosenPort ?? (process.env.GDB_PORT || DEFAULT_PORT));
  if (!/^\d+$/.test(port) || Number(port) > LAST_PORT) {
    throw new UsageError(`The port for GDB must be a number up to ${LAST_PORT}, not “${port}”.`);
  }
  return serveGdb(machine, {
    ...host,
    port: Number(port),
    paced: true,
    onListening: (actual) => tell(`pintos: Waiting for GDB: target remote 127.0.0.1:${actual}`),
  });
}
