import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import type { Process } from '../../pintos/kernel/processes';
import type { ProgramCatalog } from '../../pintos/kernel/programs';
import { notices } from '../errors';

/** A copy or a checkout writes its files in any order, and some file systems round the time. */
const CLOCK_SLACK_MS = 2000;

function modifiedAt(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** Says, once each, why the debugger cannot show something truly. */
export class Warnings {
  private readonly said = new Set<string>();
  private readonly builtAt = new Map<DebugInfo, number>();

  constructor(private readonly print: (text: string) => void) {}

  checkModule(module: DebugInfo): void {
    if (!this.builtAt.has(module)) this.builtAt.set(module, modifiedAt(module.elf.name));
    if (!module.elf.hasDebugInfo) this.say(notices.noDebugInfo(basename(module.elf.name)));
  }

  checkProcess({ name, program }: Process, catalog: ProgramCatalog): void {
    if (program) return this.checkModule(program.info);
    const namesake = catalog.named(name).at(0);
    this.say(
      namesake ? notices.outdatedProgram(name, namesake.path) : notices.unknownProgram(name),
    );
  }

  /** Returns the warning, if the source was changed after the module was built. */
  checkSource(path: string, module: DebugInfo): string | undefined {
    const builtAt = this.builtAt.get(module) ?? modifiedAt(module.elf.name);
    if (modifiedAt(path) <= builtAt + CLOCK_SLACK_MS) return undefined;
    const warning = notices.staleSource(basename(path), basename(module.elf.name));
    this.say(warning);
    return warning;
  }

  say(text: string): void {
    if (this.said.has(text)) return;
    this.said.add(text);
    this.print(text);
  }
}
