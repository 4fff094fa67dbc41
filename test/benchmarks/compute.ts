// Times compute-bound user programs on the sample kernel, from inside each emulator's output.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Boot } from '../../pintos/boot/boot';
import { parseLaunch } from '../../pintos/boot/launch';
import { buildSampleVariant } from '../support/sample-variant';
import { EMULATORS } from './emulators';
import { printTable } from './table';

const WORKLOADS = join(import.meta.dirname, 'workloads');
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const GIVE_UP_MS = 120_000;

function timeWork([program, ...args]: string[], cwd: string) {
  const child = spawn(program, args, {
    cwd,
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: GIVE_UP_MS,
  });
  let output = '';
  let begun: number | undefined;
  let result: { seconds: number; checksum: string } | undefined;
  child.stdout.on('data', (bytes) => {
    output += bytes;
    if (output.includes('work begins')) begun ??= performance.now();
    const checksum = /work ends (\d+)\s/.exec(output)?.[1];
    if (!checksum || result) return;
    result = { seconds: (performance.now() - begun!) / 1000, checksum };
    child.kill();
  });
  return new Promise<NonNullable<typeof result>>((resolve, reject) =>
    child.on('close', () =>
      result ? resolve(result) : reject(new Error(`${program} printed:\n${output}`)),
    ),
  );
}

export async function benchmarkCompute(names: string[]) {
  const files = readdirSync(WORKLOADS, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.c'))
    .filter((file) => names.length === 0 || names.some((name) => file.includes(name)));
  const { root, build } = await buildSampleVariant(
    ['workload.h', ...files].map((file) => ({
      file: `examples/${basename(file)}`,
      replace: readFileSync(join(WORKLOADS, file), 'utf8'),
    })),
  );
  const emulators = EMULATORS.filter(({ name, missing }) => {
    if (missing) console.log(`${name} is left out: it ${missing}.`);
    return !missing;
  });
  const rows = [];
  for (const file of files) {
    const name = basename(file, '.c');
    const disk = join(root, `${name}.dsk`);
    const put = ['--filesys-size=2', '-p', join(root, 'examples', name), '-a', name];
    const launch = [...put, '--', '-f', '-q', 'run', name];
    new Boot(parseLaunch([`--make-disk=${disk}`, ...launch], build).plan).close();
    const best = emulators.map(() => Infinity);
    const checksums = new Set<string>();
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, emulator] of emulators.entries()) {
        const { seconds, checksum } = await timeWork(emulator.command(disk, launch), build);
        best[at] = Math.min(best[at], seconds);
        checksums.add(checksum);
      }
    }
    if (checksums.size > 1) throw new Error(`${name} gave ${[...checksums].join(' and ')}.`);
    rows.push({ name: file.replace(/\.c$/, ''), seconds: best });
  }
  printTable(`Compute-bound programs, best of ${ROUNDS}`, emulators, rows);
}
