import { dirname, relative, resolve } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import { build } from '../../pintos/build/build';
import { loadDebugInfo } from '../../pintos/kernel/load-debug-info';
import { refuseUnsupportedTree } from '../../pintos/tree/kernel-build';
import type { BuildEvent } from '../custom-protocol';
import { errors } from '../errors';
import type { LaunchAttributes } from './attributes';
import { locate, type Places } from './locate';
import { planBoot, type PlannedBoot } from './plan';

/** A launch with every default resolved and everything built. */
export interface Launch extends PlannedBoot {
  /** Tells the boots of one session apart. */
  number: number;
  attributes: LaunchAttributes;
  places: Places;
  treeRoot: string | undefined;
  /** The kernel's. */
  info: DebugInfo;
  sourceRoots: string[];
  sourceMap: Record<string, string>;
  /** For this much guest time the run is not held to the wall clock. */
  unpacedSeconds: number;
}

export interface LaunchProgress {
  build(event: BuildEvent): void;
  warn(text: string): void;
  signal: AbortSignal;
}

let launches = 0;

export async function prepareLaunch(
  attributes: LaunchAttributes,
  progress: LaunchProgress,
): Promise<Launch> {
  const places = locate(attributes);
  const { treeRoot, buildFolder, cwd } = places;
  if (treeRoot) refuseUnsupportedTree(treeRoot);
  const wanted = attributes.build ?? true;
  if (typeof wanted === 'string' || (wanted && treeRoot))
    await buildAll(attributes, places, progress);
  const planned = await planBoot(attributes, places, (text) => progress.warn(text));
  if (progress.signal.aborted) throw errors.launchCancelled();
  const { symbols, timeoutSeconds } = planned.plan;
  if (!symbols) throw errors.noKernelSymbols();
  const mapped = Object.entries(attributes.sourceMap ?? {});
  return {
    ...planned,
    number: ++launches,
    attributes,
    places,
    treeRoot,
    info: loadDebugInfo(symbols),
    sourceRoots: [treeRoot ?? dirname(dirname(buildFolder)), cwd],
    sourceMap: Object.fromEntries(mapped.map(([from, to]) => [from, resolve(cwd, to)])),
    unpacedSeconds: places.test ? (timeoutSeconds ?? 0) : 0,
  };
}

async function buildAll(
  attributes: LaunchAttributes,
  { buildFolder, program, puts, test, cwd }: Places,
  progress: LaunchProgress,
): Promise<void> {
  const files = [...(program ? [program] : []), ...puts.map(({ path }) => path)];
  const isTestProgram = (path: string): boolean => /^tests[\\/]/.test(relative(buildFolder, path));
  progress.build({ phase: 'started' });
  const result = await build({
    kernel: buildFolder,
    programs: files,
    tests: test !== undefined || files.some(isTestProgram),
    command: typeof attributes.build === 'string' ? attributes.build : undefined,
    cwd,
    signal: progress.signal,
    onOutput: (text) => progress.build({ phase: 'output', text }),
  }).catch((error: unknown) => {
    throw progress.signal.aborted ? errors.launchCancelled() : error;
  });
  progress.build({ phase: 'finished', result });
  if (result.outcome === 'failed')
    throw errors.buildFailed(result.message, !!attributes.buildEvents);
  if (result.outcome === 'kept') progress.warn(result.message);
}
