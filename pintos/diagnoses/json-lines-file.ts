import { closeSync, openSync, writeFileSync } from 'node:fs';
import { hostError } from '../disk/disk-error';

/** One JSON value a line. Each is written at once, so a run that is killed loses none. */
export class JsonLinesFile {
  private readonly file: number;

  constructor(private readonly path: string) {
    this.file = this.attempt(() => openSync(path, 'w'));
  }

  write(value: object): void {
    this.attempt(() => writeFileSync(this.file, `${JSON.stringify(value)}\n`));
  }

  close(): void {
    closeSync(this.file);
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw hostError(error, this.path, 'write');
    }
  }
}
