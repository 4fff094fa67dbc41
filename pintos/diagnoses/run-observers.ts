import type { Attachment } from '../boot/batch-run';
import type { Boot } from '../boot/boot';
import { stopReasonOf } from '../boot/ending';
import { traceRecord } from '../syscalls/trace-record';
import { Diagnoses } from './diagnoses';
import { type Diagnosis, isDiagnosisKind } from './diagnosis';
import { JsonLinesFile } from './json-lines-file';
import { observeKernel, type ObservedKernel } from './observed-kernel';
import { withLocalFiles } from './report-frames';

export interface ReportFiles {
  traceSyscalls?: string;
  diagnose?: string;
}

/** Writes the files of `--trace-syscalls` and `--diagnose`. Call it before the first step. */
export function observeRun(
  boot: Boot,
  files: ReportFiles,
  warn: (sentence: string) => void,
): Required<Attachment> {
  const observed = observeKernel(boot);
  const opened = new Map<string, JsonLinesFile>();
  const open = (path: string): JsonLinesFile => {
    const file = opened.get(path) ?? new JsonLinesFile(path);
    opened.set(path, file);
    return file;
  };
  const attachments = [
    files.traceSyscalls && traceInto(open(files.traceSyscalls), observed),
    files.diagnose && diagnoseInto(open(files.diagnose), observed, warn),
  ];
  return {
    finish(outcome) {
      for (const attachment of attachments) if (attachment) attachment.finish(outcome);
      for (const file of opened.values()) file.close();
    },
  };
}

function traceInto(file: JsonLinesFile, { calls }: ObservedKernel): Required<Attachment> {
  calls.onReturn((call) => file.write(traceRecord(call)));
  return {
    finish() {
      const unfinished = calls.allPending().sort((a, b) => a.index - b.index);
      for (const call of unfinished) file.write(traceRecord(call));
    },
  };
}

function diagnoseInto(
  file: JsonLinesFile,
  observed: ObservedKernel,
  warn: (sentence: string) => void,
): Required<Attachment> {
  const onDiagnosis = (diagnosis: Diagnosis): void =>
    file.write(withLocalFiles(diagnosis, observed.paths));
  const isOn = isDiagnosisKind;
  const diagnoses = new Diagnoses({ ...observed, isOn, onDiagnosis, onUnavailable: warn });
  return { finish: ({ ending }) => diagnoses.examineEnd(stopReasonOf(ending)) };
}
