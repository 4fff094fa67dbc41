import { basename } from 'node:path';
import { localViews } from '../values/scopes';
import type { ValueFormat } from '../values/variable-view';
import type { Frame } from './frame';

/** What a client may ask to see beside a frame's function. */
export interface FrameFormat extends ValueFormat {
  parameters?: boolean;
  parameterTypes?: boolean;
  parameterNames?: boolean;
  parameterValues?: boolean;
  line?: boolean;
  module?: boolean;
}

/** From `write` up to `echo:write(int fd=1, …) line 12`. */
export function frameName(frame: Frame, format: FrameFormat): string {
  const { name, source, module } = frame.entry;
  return [
    format.module && module && `${basename(module.elf.name)}:`,
    name,
    format.parameters && `(${parameterList(frame, format)})`,
    source?.inlined && ' [inlined]',
    format.line && source?.line && ` line ${source.line}`,
  ]
    .filter(Boolean)
    .join('');
}

function parameterList(frame: Frame, format: FrameFormat): string {
  const { parameterTypes, parameterNames = true, parameterValues } = format;
  const count = frame.entry.source?.scope?.variables.filter((it) => it.isParameter).length ?? 0;
  return localViews(frame, format)
    .slice(0, count)
    .map(({ type, name, value }) => {
      const declared = [parameterTypes && type, parameterNames && name].filter(Boolean).join(' ');
      return [declared, parameterValues && value].filter(Boolean).join('=');
    })
    .join(', ');
}
