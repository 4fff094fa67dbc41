import { Diagnoses } from '../../pintos/diagnoses/diagnoses';
import {
  DIAGNOSIS_KINDS,
  type Diagnosis,
  type FindingKind,
  isDiagnosisKind,
  isRemark,
  type RelatedStack,
  type ReportFrame,
  TITLES,
} from '../../pintos/diagnoses/diagnosis';
import { withLocalFiles } from '../../pintos/diagnoses/report-frames';
import { blamedFrame, describeFrame } from '../../pintos/diagnoses/wording';
import { Vector } from '../../pintos/kernel/layout';
import type { ExceptionFilter, ExceptionStop, Plugin, PluginHost } from '../plugin';

const FILTERS: Partial<Record<FindingKind, ExceptionFilter>> = {
  panic: 'panic',
  'kernel-page-fault': 'kernel-fault',
  'kernel-exception': 'kernel-fault',
  'user-fault': 'user-fault',
  'triple-fault': 'triple-fault',
};

/** The body of the event `pintos/diagnosis`. Its files are local ones. */
export type DiagnosisEvent = Diagnosis & { title: string };

/** Faults stop the run, under the exception filters. Leaks and conventions are only reported. */
export function attachDiagnoses(host: PluginHost): Plugin {
  const { machine, history, kernel } = host;
  const settings = host.attributes.diagnoses ?? {};
  warnOfUnknownKinds(host, Object.keys(settings));
  const announced = new Set<string>();
  /** Faults that only later proved to be errors. From then on they stop where they happen. */
  const provenLater = new Map<number, ExceptionStop>();
  let endingStops: ExceptionStop[] | undefined;

  const onDiagnosis = (diagnosis: Diagnosis): void => {
    const { kind, position, message } = diagnosis;
    const identity = `${position} ${message}`;
    if (isDiagnosisKind(kind) && !history.replaying && !announced.has(identity)) {
      announced.add(identity);
      announce(host, diagnosis);
    }
    if (isRemark(kind)) return;
    const stop = stopFor(withLocalFiles(diagnosis, host.paths));
    if (endingStops) return void endingStops.push(stop);
    if (kind !== 'panic' && position < machine.position) {
      if (history.replaying && provenLater.has(position)) return;
      provenLater.set(position, stop);
    }
    host.stop(stop);
  };
  const diagnoses = new Diagnoses({
    kernel,
    history,
    calls: host.syscalls.calls,
    paths: host.paths,
    isOn: (kind) => (kind === 'user-fault' ? host.isFilterOn(kind) : settings[kind] !== false),
    onDiagnosis,
    onUnavailable: (sentence) => kernel.info.elf.hasDebugInfo && host.print(sentence),
  });
  machine.onInterrupt(() => {
    const stop = history.replaying ? provenLater.get(machine.position) : undefined;
    if (stop) host.stop(stop);
  }, [Vector.pageFault]);

  return {
    onEnding(reason) {
      if (reason.kind === 'waiting') return undefined;
      const stops: ExceptionStop[] = (endingStops = []);
      diagnoses.examineEnd(reason);
      endingStops = undefined;
      return stops.at(0);
    },
    onIdle: () => diagnoses.examineEnd(),
    dispose: () => diagnoses.dispose(),
  };
}

function stopFor({ kind, message, related, position }: Diagnosis): ExceptionStop {
  // Editors make links of whole paths.
  const details = related.map((stack) => describeStack(stack, withWholePath)).join('\n');
  return {
    filter: FILTERS[kind] ?? 'diagnosis',
    title: TITLES[kind],
    message,
    details: details || undefined,
    showAt: position,
  };
}

function describeStack(
  { label, stack }: RelatedStack,
  describe: (frame: ReportFrame) => string,
): string {
  return [`${label}:`, ...stack.map((frame) => `  at ${describe(frame)}`)].join('\n');
}

function withWholePath({ function: name, file, line }: ReportFrame): string {
  return file === null ? name : `${name} (${file}:${line})`;
}

function announce(host: PluginHost, diagnosis: Diagnosis): void {
  const title = TITLES[diagnosis.kind];
  const { file, line } = blamedFrame(diagnosis.stack) ?? {};
  const text = [
    `${title}: ${diagnosis.message}`,
    ...diagnosis.related.map((stack) => describeStack(stack, describeFrame)),
  ];
  host.print(text.join('\n'), {
    category: 'stderr',
    file: file ?? undefined,
    line: line ?? undefined,
  });
  const event: DiagnosisEvent = { ...withLocalFiles(diagnosis, host.paths), title };
  host.sendEvent('pintos/diagnosis', event);
}

function warnOfUnknownKinds(host: PluginHost, kinds: string[]): void {
  for (const kind of kinds.filter((name) => !isDiagnosisKind(name))) {
    const text = `"diagnoses" has no kind "${kind}". The kinds are ${DIAGNOSIS_KINDS.join(', ')}.`;
    host.print(text, { category: 'important' });
  }
}
