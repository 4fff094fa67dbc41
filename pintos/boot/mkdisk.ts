// The command line of `pintos-mkdisk`, in both families' forms.
import { resolve } from 'node:path';
import { PARTITION_ROLES } from '../disk/partitions';
import { buildFolderAt, missingBuild } from '../tree/kernel-build';
import { UsageError } from '../user-error';
import { parseFlags, splitAtDashes } from './flags';
import { assembleDisk, type DiskRecipe, unpartitionedDisk } from './new-disk';
import {
  findFile,
  oneOf,
  parseSize,
  type PartitionChoices,
  partitionFlags,
  SIZE_IN_MEGABYTES,
} from './partition-flags';
import { readPartitionSource } from './partition-source';

export interface NewDisk {
  file: string;
  bytes: Uint8Array;
  warnings: string[];
}

interface Request extends PartitionChoices {
  format?: 'partitioned' | 'raw';
  /** Empty for the default loader. */
  loader?: string;
  noLoader?: boolean;
  help?: boolean;
}

/** The disk that `pintos-mkdisk ARGS` would write, or undefined if it asks for help. */
export function parseMkdisk(args: string[], cwd: string): NewDisk | undefined {
  const [flags, kernelArgs = []] = splitAtDashes(args);
  const request: Request = {};
  const words = parseFlags(flags, {
    ...partitionFlags(request, cwd),
    'format=s': (format) => (request.format = oneOf('--format', format, ['partitioned', 'raw'])),
    'loader:s': (file) => (request.loader = file && resolve(cwd, file)),
    'no-loader': () => (request.noLoader = true),
    'h|help': () => (request.help = true),
  });
  if (request.help) return undefined;
  const isOldForm = words.length === 2 && flags.length === 2 && SIZE_IN_MEGABYTES.test(words[1]);
  if (words.length !== 1 && !isOldForm) {
    throw new UsageError(
      'Name one disk and its size, as in “filesys.dsk --filesys-size=2”, or “fs.dsk 2” for a kernel with os.dsk.',
    );
  }
  const file = resolve(cwd, words[0]);
  if (isOldForm) {
    const bytes = unpartitionedDisk(parseSize(words[1]).megabytes);
    if (bytes.length === 0) throw new UsageError(`"${words[1]}" is not a valid size in megabytes.`);
    return { file, bytes, warnings: [] };
  }
  const recipe = recipeFor(request, kernelArgs, cwd);
  const warnings =
    recipe.loader && !request.kernel
      ? ['--loader without --kernel makes sense only if another disk holds the kernel']
      : [];
  return { file, bytes: assembleDisk(recipe), warnings };
}

function recipeFor(request: Request, kernelArgs: string[], cwd: string): DiskRecipe {
  const partitions: DiskRecipe['partitions'] = {};
  for (const role of PARTITION_ROLES) {
    const source = request[role];
    if (source) partitions[role] = readPartitionSource(source, role);
  }
  const raw = request.format === 'raw';
  const loader = loaderFor(request, kernelArgs.length > 0, cwd);
  if (raw && loader) throw new UsageError("can't write loader to raw disk.");
  if (raw && Object.keys(partitions).length !== 1) {
    throw new UsageError('must have exactly one partition for raw output.');
  }
  if (kernelArgs.length > 0 && !loader) {
    throw new UsageError("can't write command-line arguments without --loader or --kernel.");
  }
  return { partitions, raw, loader, kernelArgs, align: request.align, geometry: request.geometry };
}

function loaderFor(request: Request, hasArguments: boolean, cwd: string): string | undefined {
  if (request.noLoader && request.loader !== undefined) {
    throw new UsageError("can't specify both --loader and --no-loader.");
  }
  // The script's help promises a loader with every kernel, but it adds one only under --format.
  const implied = request.kernel && (request.format ? request.format !== 'raw' : hasArguments);
  if (request.noLoader || (request.loader === undefined && !implied)) return undefined;
  const file = request.loader || findFile('loader.bin', cwd);
  if (!file) throw missingBuild(buildFolderAt(cwd), 'loader.bin');
  return file;
}
