import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { scancodesFor } from '../../../cli/pintos/scancodes';
import {
  copyOfSampleBuild,
  example,
  lacks,
  mkdisk,
  PINTOS,
  pintos,
  running,
  SAMPLE_BUILD,
} from '../../support/commands';

/** Starts a command, and resolves once it has printed `text`. */
async function startUntil(text: string, command: string, args: string[], cwd = SAMPLE_BUILD) {
  const child = spawn(command, args, { cwd, timeout: 120_000 });
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  while (!output.includes(text) && child.stdout.readable) {
    await Promise.race([once(child.stdout, 'data'), closed]);
  }
  return { child, closed, output: () => output };
}

function bootSector(hex: string, flags: string[] = []) {
  const cwd = copyOfSampleBuild();
  writeFileSync(
    join(cwd, 'loader.bin'),
    Buffer.from(hex.replaceAll(' ', '').padEnd(628, '0'), 'hex'),
  );
  return pintos(cwd, [...flags, '--', '-q']);
}

describe('pintos', () => {
  it('takes a student through the lab’s workflow on one disk', () => {
    const cwd = copyOfSampleBuild();
    const run = (text: string, ...first: string[]) => {
      const { status, stdout, stderr } = pintos(cwd, [...first, ...text.split(' ')]);
      assert.equal(status, 0, stderr);
      return stdout;
    };
    mkdisk(cwd, ['filesys.dsk', '--filesys-size=2']);
    run('-- -f -q');
    run('-a files -- -q', '-p', example('files'));
    run('-- -q run files');
    run('-g notes.txt -a copy.txt -- -q');
    assert.equal(readFileSync(join(cwd, 'copy.txt'), 'utf8'), 'Hello, disk!\n');
    assert.doesNotMatch(run('-- -q rm files ls'), /^files\s*$/m);
    assert.equal(readdirSync(cwd).length, 5);
  });

  it('prints the same bytes for the same input, however slowly it comes', async () => {
    const first = pintos(SAMPLE_BUILD, running('tour'), '0123456789').stdout;
    assert.match(first, /All 6 steps passed[^]*Timer: \d+ ticks/);
    const late = await startUntil('Type 10', process.execPath, [PINTOS, ...running('tour')]);
    late.child.stdin.end('0123456789');
    await late.closed;
    assert.match(late.output(), /All 6 steps passed/);
    assert.equal(pintos(SAMPLE_BUILD, running('tour'), '0123456789').stdout, first);
    const interpreted = pintos(SAMPLE_BUILD, running('tour', ['--no-translate']), '0123456789');
    assert.equal(interpreted.stdout, first);
  });

  it('keeps its own messages off standard output', () => {
    const { stdout, stderr } = pintos(SAMPLE_BUILD, running('hello'));
    assert.match(stderr, /^Copying .*hello to scratch partition/);
    assert.doesNotMatch(stdout, /Copying/);
  });

  it('reports a time-out to the checker and lets make go on', () => {
    const { status, stdout } = pintos(SAMPLE_BUILD, running('nap 9000', ['-T', '3']));
    assert.match(stdout, /\nTIMEOUT after 3 seconds/);
    assert.equal(status, 0);
  });

  it('ends a run under -k after a failure', () => {
    const { status, stdout } = pintos(SAMPLE_BUILD, running('echo FAILED', ['-k'], []));
    assert.match(stdout, /Simulation terminated due to test failure\.\n$/);
    assert.equal(status, 0);
  });

  it('shows the screen of a kernel that dies before its serial port works', () => {
    // Writes "Hi" to the VGA text buffer, then cli; hlt.
    const { status, stdout, stderr } = bootSector(
      'b800b8 8ec0 26c70600004807 26c70602006907 fa f4',
    );
    assert.equal(stdout, 'Hi\n');
    assert.match(stderr, /interrupts off/);
    assert.equal(status, 1);
  });

  it('stops at a triple fault instead of rebooting for ever', () => {
    // Loads an empty interrupt table, enters protected mode, then int3.
    const code = '0f011e007d 0f20c0 0c01 0f22c0 cc';
    assert.match(bootSector(code).stderr, /Triple fault/);
    const test = bootSector(code, ['-k', '-T', '60']);
    assert.match(test.stdout, /Simulation terminated due to triple fault/);
    assert.equal(test.status, 0);
  });

  it('keeps a host file that it failed to replace, except in a test', () => {
    const cwd = copyOfSampleBuild();
    writeFileSync(join(cwd, 'mine.c'), 'mine');
    const get = ['--filesys-size=2', '-g', 'mine.c', '--', '-f', '-q'];
    assert.match(pintos(cwd, get).stderr, /getting mine.c failed/);
    assert.equal(readFileSync(join(cwd, 'mine.c'), 'utf8'), 'mine');
    pintos(cwd, ['-T', '60', ...get]);
    assert.equal(existsSync(join(cwd, 'mine.c')), false);
  });

  it('refuses what is past its limits', () => {
    const refusal = (args: string[]) => pintos(SAMPLE_BUILD, args).stderr;
    assert.match(refusal(['--', 'run', 'x'.repeat(124)]), /exceeds 128 bytes \(it needs 129\)/);
    assert.match(refusal(['-m', '99999', '--']), /RAM must be/);
  });

  it('gives up its disk when it is told to stop', async () => {
    const cwd = copyOfSampleBuild();
    mkdisk(cwd, ['filesys.dsk', '--filesys-size=2']);
    const first = await startUntil('Boot complete', process.execPath, [PINTOS, '--', '-f'], cwd);
    assert.match(pintos(cwd, ['--', '-q']).stderr, /filesys.dsk is in use/);
    first.child.kill('SIGTERM');
    assert.deepEqual(await first.closed, [null, 'SIGTERM']);
    assert.equal(readdirSync(cwd).length, 4);
  });

  const skip = lacks('script') || process.platform !== 'linux';
  it('leaves the terminal as it was after Ctrl-C', { skip }, async () => {
    const words = [process.execPath, PINTOS, ...running('tour')].map((word) => `'${word}'`);
    const shell = `trap : INT; stty -g; ${words.join(' ')}; echo "status $?"; stty -g`;
    const terminal = await startUntil('Type 10', 'script', ['-qec', shell, '/dev/null']);
    terminal.child.stdin.write('\x03');
    await terminal.closed;
    const lines = terminal.output().trim().split(/\r?\n/);
    assert.match(terminal.output(), /status 130/);
    assert.equal(lines.at(-1), lines[0]);
  });

  it('shows the VGA screen and types on the keyboard under --no-serial', () => {
    assert.match(pintos(SAMPLE_BUILD, running('hello', ['-s'])).stdout, /Hello, world!/);
    const codes = Buffer.from(scancodesFor(Buffer.from('a?\n\x04å'))).toString('hex');
    assert.equal(codes, '1e9e' + '2a35b5aa' + '1c9c' + '1d20a09d');
  });
});
