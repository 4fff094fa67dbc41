// Each refusal comes with a button for its fix.
import { chmod, stat } from 'node:fs/promises';
import * as vscode from 'vscode';
import { DiskError, type DiskProblem, hostError } from '../../pintos/disk/disk-error';
import type { DiskChange } from '../../pintos/disk/disk-file';
import type { Refusal } from '../../pintos/disk/summary';
import { plainText, showError } from '../workspace/commands';
import { describeChanges } from './change-queue';
import { DISK_VIEW } from './disk';
import type { Explorer } from './explorer';
import type { KeptDisk } from './kept-disk';
import { confirmFormat, pickFiles, confirmDelete } from './prompts';

interface Fix {
  title: string;
  /** Gives the changes that clear the way, or undefined if there is no point in trying again. */
  apply(disk: KeptDisk): Promise<DiskChange[] | undefined>;
}

const OWNER_WRITE = 0o200;

const FORMAT: Fix = {
  title: 'Format…',
  apply: async (disk) => ((await confirmFormat(disk)) ? [{ kind: 'format' }] : undefined),
};
const COMPACT: Fix = { title: 'Compact', apply: () => Promise.resolve([{ kind: 'compact' }]) };
const DELETE_FILES: Fix = {
  title: 'Delete Files…',
  apply: async (disk) => {
    const names = (await pickFiles(disk, 'Files to delete')).map(({ file }) => file.name);
    const agreed = names.length > 0 && (await confirmDelete(disk, names));
    return agreed ? names.map((name) => ({ kind: 'remove', name })) : undefined;
  },
};
const MAKE_WRITABLE: Fix = {
  title: 'Make Writable',
  apply: async ({ path }) => {
    try {
      await chmod(path, (await stat(path)).mode | OWNER_WRITE);
      return [];
    } catch (error) {
      throw hostError(error, path, 'write');
    }
  },
};
const NEW_DISK = commandFix('New Disk…', 'pintos.disk.new');
const CHECK = commandFix('Check', 'pintos.disk.check');

const FIXES: Partial<Record<DiskProblem, Fix[]>> = {
  unformatted: [FORMAT],
  'other-layout': [FORMAT],
  damaged: [CHECK, FORMAT],
  fragmented: [COMPACT],
  'root-full': [DELETE_FILES],
  'no-space': [DELETE_FILES, NEW_DISK],
  'read-only': [MAKE_WRITABLE],
  'no-file-system': [NEW_DISK],
  'not-a-disk': [NEW_DISK],
  truncated: [NEW_DISK],
};

/** Makes the changes. If they are refused, offers the fix and then makes them along with it. */
export async function changeWithFixes(
  explorer: Explorer,
  disk: KeptDisk,
  changes: DiskChange[],
): Promise<void> {
  try {
    const progress = { location: { viewId: DISK_VIEW }, title: describeChanges(changes) };
    await vscode.window.withProgress(progress, () => explorer.queue.submit(disk, changes));
  } catch (error) {
    if (!(error instanceof DiskError)) throw error;
    void offerFix(explorer, disk, error, changes);
  }
}

export async function offerFix(
  explorer: Explorer,
  disk: KeptDisk,
  { problem, message }: Refusal,
  refused: DiskChange[] = [],
): Promise<void> {
  try {
    const fix = await vscode.window.showErrorMessage(plainText(message), ...(FIXES[problem] ?? []));
    const first = await fix?.apply(disk);
    if (first) await changeWithFixes(explorer, disk, inWorkingOrder([...first, ...refused]));
  } catch (error) {
    showError(error);
  }
}

/** Compacting helps only after every deletion, whichever fix was chosen first. */
function inWorkingOrder(changes: DiskChange[]): DiskChange[] {
  const order: DiskChange['kind'][] = ['format', 'remove', 'compact', 'rename', 'put'];
  const rank = ({ kind }: DiskChange): number => order.indexOf(kind);
  return changes.toSorted((a, b) => rank(a) - rank(b));
}

function commandFix(title: string, command: string): Fix {
  return {
    title,
    apply: async (disk) => {
      await vscode.commands.executeCommand(command, { kind: 'disk', disk });
      return undefined;
    },
  };
}
