import type { Boot } from '../../pintos/boot/boot';
import type { Ending } from '../../pintos/boot/ending';
import { UserError } from '../../pintos/user-error';

export function runUnderGdb(_boot: Boot, _options: unknown, _host: unknown): Promise<Ending> {
  throw new UserError('This build has no GDB stub.');
}
