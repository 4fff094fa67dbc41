import type { Command } from 'commander';
import { addCheckSyscallsCommand } from './commands/check-syscalls';
import { addDiskCommand } from './commands/disk';
import { addDoctorCommand } from './commands/doctor';
import { addExploreCommand } from './commands/explore';
import { addTestCommand } from './commands/test';

export function addCommands(program: Command): void {
  addCheckSyscallsCommand(program);
  addDiskCommand(program);
  addDoctorCommand(program);
  addExploreCommand(program);
  addTestCommand(program);
}
