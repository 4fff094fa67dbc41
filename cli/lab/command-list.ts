import type { Command } from 'commander';
import { addDoctorCommand } from './commands/doctor';
import { addExploreCommand } from './commands/explore';

export function addCommands(program: Command): void {
  addDoctorCommand(program);
  addExploreCommand(program);
}
