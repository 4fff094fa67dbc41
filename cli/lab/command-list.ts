import type { Command } from 'commander';
import { addExploreCommand } from './commands/explore';

export function addCommands(program: Command): void {
  addExploreCommand(program);
}
