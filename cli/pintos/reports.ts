import type { Attachment } from '../../pintos/boot/batch-run';
import type { Boot } from '../../pintos/boot/boot';
import { UserError } from '../../pintos/user-error';

export function attachReports(_boot: Boot, _options: unknown): Required<Attachment> {
  throw new UserError('This build has no traces or diagnoses.');
}
