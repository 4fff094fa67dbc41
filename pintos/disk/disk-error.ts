import { UserError } from '../user-error';

/** Why a disk was left as it was. The editor offers a fix for each kind that has one. */
export type DiskProblem =
  | 'missing'
  | 'not-a-disk'
  | 'truncated'
  | 'too-large'
  | 'read-only'
  | 'in-use'
  | 'no-file-system'
  | 'unformatted'
  | 'changed-layout'
  | 'other-layout'
  | 'needs-kernel'
  | 'damaged'
  | 'bad-name'
  | 'name-taken'
  | 'no-such-file'
  | 'root-full'
  | 'no-space'
  | 'fragmented'
  | 'kernel-failed'
  | 'host';

const NAMES_SUGGESTED = 16;

export class DiskError extends UserError {
  constructor(
    readonly problem: DiskProblem,
    message: string,
  ) {
    super(message);
  }
}

export function nameTaken(name: string): DiskError {
  return new DiskError(
    'name-taken',
    `The disk already has a file named "${name}". Replace it, or choose another name.`,
  );
}

export function noSuchFile(name: string, files: { name: string }[]): DiskError {
  const names = files.slice(0, NAMES_SUGGESTED).map((file) => file.name);
  const more = files.length > names.length ? ' and more' : '';
  const instead = names.length > 0 ? `It has ${names.join(', ')}${more}.` : 'It is empty.';
  return new DiskError('no-such-file', `The disk has no file named "${name}". ${instead}`);
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Words a failure of the host's file system. Any other error is returned as it is. */
export function hostError(error: unknown, path: string, action: 'read' | 'write'): unknown {
  switch (errorCode(error)) {
    case undefined:
      return error;
    case 'ENOENT':
    case 'ENOTDIR':
      return new DiskError(
        'missing',
        `${action === 'read' ? path : `The folder of ${path}`} does not exist. Check the path.`,
      );
    case 'EISDIR':
      return new DiskError('host', `${path} is a folder. Name a file instead.`);
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
      return action === 'read'
        ? new DiskError('host', `You may not read ${path}. Check its permissions.`)
        : new DiskError(
            'read-only',
            `${path} or its folder is read-only. Make it writable, or work on a copy.`,
          );
    case 'ENOSPC':
    case 'EDQUOT':
      return new DiskError('host', `Your computer has no room for ${path}. Free some space.`);
    default:
      return new DiskError('host', `Cannot ${action} ${path}: ${(error as Error).message}.`);
  }
}
