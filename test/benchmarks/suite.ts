// Times each test of a built tree as `make check` runs it: its recipe, then its checker.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { makeShimFolder } from '../../pintos/boot/shims';
import { type CourseTest, listCourseTests } from '../../pintos/tree/course-tests';
import { temporaryFolder } from '../support/sample-variant';
import { builtProjectAt } from './built-project';
import { ICOUNT, NO_QEMU, QEMU } from './emulators';
import { printTable, type Row } from './table';

/** A folder whose `qemu` commands add flags, under both names that course launchers use. */
function qemuWith(flags: string[]) {
  const folder = temporaryFolder();
  const real = execFileSync('sh', ['-c', `command -v ${QEMU}`], { encoding: 'utf8' }).trim();
  for (const name of [QEMU, 'qemu']) {
    const script = `#!/bin/sh\nexec '${real}' ${flags.join(' ')} "$@"\n`;
    writeFileSync(join(folder, name), script, { mode: 0o755 });
  }
  return folder;
}

/** A folder whose `pintos` is the one in `shims` with every diagnosis on. */
function diagnosing(shims: string) {
  const folder = temporaryFolder();
  const script = `#!/bin/sh\nexec '${shims}/pintos' '--diagnose=${folder}/reports' "$@"\n`;
  writeFileSync(join(folder, 'pintos'), script, { mode: 0o755 });
  return folder;
}

function timeTest(test: CourseTest, root: string, cwd: string, path: string[]) {
  const env = { ...process.env, PATH: [...path, process.env.PATH].join(delimiter) };
  const recipe = test.recipe.join('\n').replaceAll('--bochs', '--qemu');
  const result = `${test.name}.result`;
  const start = performance.now();
  spawnSync('sh', ['-c', recipe], { cwd, env, stdio: 'ignore' });
  spawnSync('perl', [`-I${root}`, test.checker, test.name, result], { cwd, stdio: 'ignore' });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, passed: readFileSync(join(cwd, result), 'utf8').startsWith('PASS') };
}

function columnwise(name: string, rows: Row[], combine: (times: number[]) => number): Row {
  const seconds = rows[0].seconds.map((_, at) => combine(rows.map((row) => row.seconds[at])));
  return { name, seconds };
}

export async function benchmarkSuite(place: string, peers: string[]) {
  const { root: original, project } = builtProjectAt(place);
  const root = temporaryFolder();
  cpSync(original, root, { recursive: true, preserveTimestamps: true });
  const build = join(root, relative(original, project.buildFolder));
  const utils = join(root, 'utils');
  execFileSync('chmod', ['-R', '+x', utils]);
  const shims = makeShimFolder(temporaryFolder());
  const launchers = [{ name: 'Pintos Lab', path: [shims] }];
  if (peers.includes('diagnoses'))
    launchers.push({ name: 'With diagnoses', path: [diagnosing(shims)] });
  if (NO_QEMU) console.log(`QEMU is left out: it ${NO_QEMU}.`);
  else {
    if (peers.includes('qemu')) launchers.push({ name: 'QEMU', path: [utils, qemuWith([])] });
    if (peers.includes('icount')) {
      launchers.push({ name: 'QEMU -icount', path: [utils, qemuWith(ICOUNT)] });
    }
  }
  const rows: Row[] = [];
  const failures = launchers.map((): string[] => []);
  for (const test of await listCourseTests(build)) {
    const runs = launchers.map(({ path }) => timeTest(test, root, build, path));
    runs.forEach(({ passed }, at) => passed || failures[at].push(test.name));
    rows.push({ name: test.name, seconds: runs.map((run) => run.seconds) });
  }
  const lead = (row: Row) => Math.min(...row.seconds.slice(1)) / row.seconds[0];
  const narrowest = rows.toSorted((a, b) => lead(a) - lead(b))[0];
  printTable(`${project.name}, one job`, launchers, [
    columnwise(`All ${rows.length} tests`, rows, (times) => times.reduce((a, b) => a + b)),
    columnwise('Median', rows, (times) => times.toSorted((a, b) => a - b)[times.length >> 1]),
    ...rows.toSorted((a, b) => b.seconds[0] - a.seconds[0]).slice(0, 3),
    { ...narrowest, name: `Narrowest lead: ${narrowest.name}` },
  ]);
  launchers.forEach(({ name }, at) =>
    console.log(`${name} fails: ${failures[at].join(' ') || 'none'}`),
  );
}
