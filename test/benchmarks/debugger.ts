// Times the debugger over the protocol, on one course test of a built tree.
import { setTimeout as sleep } from 'node:timers/promises';
import { DIAGNOSIS_KINDS } from '../../pintos/diagnoses/diagnosis';
import { connect, type DebugClient, launch, type Setup } from '../support/debug-client';
import { builtProjectAt } from './built-project';
import { printTable } from './table';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const NEVER_CALLED = ['debug_panic', 'hex_dump', 'fsutil_cat', 'fsutil_rm', 'intr_dump_frame'];
const NO_DIAGNOSES = Object.fromEntries(DIAGNOSIS_KINDS.map((kind) => [kind, false]));
const FAR_INTO_THE_RUN = 1e9;
const SAMPLES = 20;
/** Each part closes its own adapter. */
const context = { after() {} };

async function seconds(action: () => Promise<unknown>) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

async function timeToHandler(attributes: object) {
  const pintos = await connect(context);
  const time = await seconds(async () => {
    await pintos.request('launch', attributes);
    await pintos.setFunctions(['syscall_handler']);
    await pintos.request('configurationDone');
    await pintos.stopped();
    await pintos.frames();
  });
  await pintos.close();
  return time;
}

async function timeWholeRun(attributes: object, setup: Setup) {
  const pintos = await launch(context, attributes, setup);
  const time = await seconds(() => pintos.ended());
  await pintos.close();
  return time;
}

/** Pauses again and again until the run is far along, and leaves it paused. */
async function timePauses(pintos: DebugClient) {
  const times = [];
  for (;;) {
    await sleep(50);
    times.push(await seconds(() => pintos.go('pause')));
    if (times.length >= SAMPLES && (await pintos.position()) > FAR_INTO_THE_RUN) return times;
    await pintos.request('continue', { threadId: pintos.stop.threadId });
  }
}

function printSpread(name: string, times: number[]) {
  const sorted = times.toSorted((a, b) => a - b).map((time) => `${Math.round(time * 1000)} ms`);
  console.log(`| ${name} | ${sorted[times.length >> 1]} | ${sorted.at(-1)} | ${times.length} |`);
}

/** `test` should take well over a billion instructions. */
export async function benchmarkDebugger(place: string, test: string) {
  const { root, project } = builtProjectAt(place);
  const attributes = { cwd: root, kernel: project.buildFolder, test, build: false };
  const plain = { ...attributes, diagnoses: NO_DIAGNOSES };
  const runs: [string, object, Setup][] = [
    ['No diagnoses', plain, {}],
    ['Breakpoints that are not hit', plain, { functions: NEVER_CALLED }],
    ['All diagnoses', attributes, { filters: [] }],
  ];
  const best = runs.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, [, configuration, setup]] of runs.entries()) {
      best[at] = Math.min(best[at], await timeWholeRun(configuration, setup));
    }
  }
  const columns = runs.map(([name]) => ({ name }));
  printTable(`Under the debugger, best of ${ROUNDS}`, columns, [{ name: test, seconds: best }]);

  const launches = [];
  while (launches.length < SAMPLES / 2) launches.push(await timeToHandler(attributes));
  const pintos = await launch(context, attributes, { filters: [] });
  const pauses = await timePauses(pintos);
  const stepsBack = [];
  while (stepsBack.length < SAMPLES) stepsBack.push(await seconds(() => pintos.go('stepBack')));
  await pintos.close();
  console.log('\n| Wait | Median | Longest | Tries |\n| --- | ---: | ---: | ---: |');
  printSpread('From the launch request to the stack in `syscall_handler`', launches);
  printSpread('Pause', pauses);
  printSpread('Step Back, over a billion instructions into the run', stepsBack);
}
