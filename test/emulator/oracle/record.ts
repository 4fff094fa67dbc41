// Runs the oracle programs on QEMU and writes what it did to recorded/.
import { writeFileSync } from 'node:fs';
import { assemble } from './assemble';
import { digests, DIRECTED_PROGRAMS, RANDOM_PROGRAMS, recordingOf, report } from './suite';
import { runOnQemu } from './qemu';
import { generateProgram } from './random/program';

const chosen = process.argv.slice(2);
const isChosen = (name: string) => chosen.length === 0 || chosen.includes(name);

for (const name of DIRECTED_PROGRAMS.filter(isChosen)) {
  writeFileSync(recordingOf(name), report(runOnQemu(assemble(name))));
  console.log(`Recorded ${name}`);
}

for (const name of Object.keys(RANDOM_PROGRAMS).filter(isChosen)) {
  const { code, cases } = generateProgram(RANDOM_PROGRAMS[name]);
  const hashes = digests(code, runOnQemu(assemble('random', code)));
  if (hashes.length !== cases.length + 1) throw new Error(`QEMU did not finish ${name}.`);
  writeFileSync(recordingOf(name), hashes.join('').replace(/.{1,100}/g, '$&\n'));
  console.log(`Recorded ${name}: ${cases.length} cases`);
}
