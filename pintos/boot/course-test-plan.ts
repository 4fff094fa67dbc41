import { basename, resolve } from 'node:path';
import type { CourseTest } from '../tree/course-tests';
import { UserError } from '../user-error';
import type { BootPlan } from './boot-plan';
import { splitCommands } from './command-line';
import { findFiles } from './launch';
import { readLauncherFlags } from './launcher-flags';
import { parseMkdisk } from './mkdisk';

export interface TestBoot {
  plan: BootPlan;
  /** Where the recipe sends the console's text. */
  outputFile?: string;
}

/**
 * The boots of a test's recipe, in order. A disk that the recipe makes stays in memory, shared by
 * the plans, so that tests can run side by side and leave nothing behind.
 */
export function planCourseTest(test: CourseTest, buildFolder: string): TestBoot[] {
  const madeDisks = new Map<string, Uint8Array>();
  const boots: TestBoot[] = [];
  for (const { words, output } of test.recipe.flatMap(splitCommands)) {
    const [command, ...args] = words;
    if (basename(command) === 'pintos-mkdisk') {
      const disk = parseMkdisk(args, buildFolder);
      if (disk) madeDisks.set(disk.file, disk.bytes);
    } else if (/^s?pintos$/.test(basename(command))) {
      const launch = readLauncherFlags(args, buildFolder);
      launch.plan.disks = launch.plan.disks.map((disk) => {
        const bytes = 'file' in disk.source ? madeDisks.get(disk.source.file) : undefined;
        return bytes ? { source: { bytes }, role: disk.role ?? 'filesys' } : disk;
      });
      const { plan } = findFiles(launch, buildFolder);
      boots.push({ plan, outputFile: output && resolve(buildFolder, output) });
    }
  }
  if (boots.length > 0) return boots;
  throw new UserError(
    test.after
      ? `${test.name} only judges what ${test.after} leaves behind, so run that test.`
      : `make has no pintos command for ${test.name}; run “make ${test.name}.result” in ${buildFolder} to see why.`,
  );
}
