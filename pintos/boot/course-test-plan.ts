import { basename, resolve } from 'node:path';
import type { CourseTest } from '../tree/course-tests';
import { UserError } from '../user-error';
import type { BootPlan } from './boot-plan';
import { splitCommands } from './command-line';
import { findFiles } from './launch';
import { readLauncherFlags } from './launcher-flags';
import { parseMkdisk } from './mkdisk';

/** A recipe's `rm` clears away a disk, which here was never a file. */
const STOOD_IN_FOR = /^(s?pintos|pintos-mkdisk|rm)$/;

export interface TestBoot {
  plan: BootPlan;
  /** Where the recipe sends the console's text. */
  outputFile?: string;
  /** The recipe's shell lines from here to the next boot, such as a filter of that text. */
  afterwards: string[];
}

/**
 * The boots of a test's recipe, in order. A disk that the recipe makes stays in memory, shared by
 * the plans, so that tests can run side by side and leave nothing behind.
 */
export function planCourseTest(test: CourseTest, buildFolder: string): TestBoot[] {
  const madeDisks = new Map<string, Uint8Array>();
  const boots: TestBoot[] = [];
  for (const line of test.recipe) {
    const commands = splitCommands(line);
    if (!commands.some(({ words }) => STOOD_IN_FOR.test(basename(words[0])))) {
      boots.at(-1)?.afterwards.push(line);
    }
    for (const { words, output } of commands) {
      const [command, ...args] = words;
      if (basename(command) === 'pintos-mkdisk') {
        const disk = parseMkdisk(args, buildFolder);
        if (disk) madeDisks.set(disk.file, disk.bytes);
      } else if (/^s?pintos$/.test(basename(command))) {
        const plan = planBoot(args, buildFolder, madeDisks);
        boots.push({ plan, outputFile: output && resolve(buildFolder, output), afterwards: [] });
      }
    }
  }
  if (boots.length > 0) return boots;
  throw new UserError(
    test.after
      ? `${test.name} only judges what ${test.after} leaves behind, so run that test.`
      : `make has no pintos command for ${test.name}; run “make ${test.name}.result” in ${buildFolder} to see why.`,
  );
}

function planBoot(
  args: string[],
  buildFolder: string,
  madeDisks: Map<string, Uint8Array>,
): BootPlan {
  const launch = readLauncherFlags(args, buildFolder);
  launch.plan.disks = launch.plan.disks.map((disk) => {
    const bytes = 'file' in disk.source ? madeDisks.get(disk.source.file) : undefined;
    return bytes ? { source: { bytes }, role: disk.role ?? 'filesys' } : disk;
  });
  return findFiles(launch, buildFolder).plan;
}
