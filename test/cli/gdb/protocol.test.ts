import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { test } from 'node:test';
import fc from 'fast-check';
import { frame, PACKET_SIZE, PacketReader } from '../../../cli/gdb/packets';
import { serveGdb } from '../../../cli/gdb/serve';
import { Session } from '../../../cli/gdb/session';
import { Target } from '../../../cli/gdb/target';
import { MemoryDisk } from '../../../emulator/disk-image';
import { Machine } from '../../../emulator/machine';

const numRuns = Number(process.env.FUZZ_RUNS ?? 300);
/** sti; 1: incw 0x500; jmp 1b */
const COUNTING = [0xfb, 0xff, 0x06, 0x00, 0x05, 0xeb, 0xfa];
const PACKETS = (
  '? g p8 p10 p21 P0=78563412 m7c00,10 M500,2:abcd X500,1:} Z0,7c05,1 z0,7c05,1 Z1,7c01,1 ' +
  'Z2,500,2 z2,500,2 Z3,c0000500,4 Z4,fffffffe,4 qSupported:swbreak+ s c C05;7c00 Hg0 qC D k ' +
  `qXfer:features:read:target.xml:0,100 QStartNoAckMode vCont? G${'00'.repeat(64)}`
).split(' ');

function machineRunning(code: number[], clockHz?: number) {
  const sector = new Uint8Array(512);
  sector.set(code);
  sector.set([0x55, 0xaa], 510);
  return new Machine({ memoryBytes: 1 << 20, disks: [new MemoryDisk(sector)], clockHz });
}

function conversation(machine = machineRunning(COUNTING)) {
  const target = new Target(machine);
  let heard = '';
  const session = new Session(target, { write: (text) => (heard += text), close: () => {} });
  const send = (chunk: string) => {
    heard = '';
    session.receive(chunk);
    for (let slice = 0; slice < 20 && !target.isStopped(); slice++) target.advance(100, Infinity);
    if (target.isStopped()) session.reportStop();
    return heard;
  };
  const ask = (packet: string) => /\$(.*)#/s.exec(send(frame(packet)))?.[1];
  return { machine, target, send, ask };
}

test('any text survives framing, however the stream is cut', () => {
  const text = fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('latin1'));
  const survives = fc.property(text, fc.nat(20), (sent, cut) => {
    const reader = new PacketReader();
    const stream = frame(sent);
    const received = [...reader.read(stream.slice(0, cut)), ...reader.read(stream.slice(cut))];
    assert.deepEqual(received, [{ kind: 'packet', text: sent }]);
  });
  fc.assert(survives, { seed: 1, numRuns });
});

test('a damaged or oversized packet is refused, and a refused reply is sent again', () => {
  const { send } = conversation();
  assert.equal(send('$g#00'), '-');
  assert.equal(send(frame('q'.repeat(PACKET_SIZE + 1))), '-');
  assert.equal(send(frame('m7c00,1')), `+${frame('fb')}`);
  assert.equal(send('-'), frame('fb'));
});

test('a breakpoint on the boot sector is hit, and is not seen in memory', () => {
  const { ask } = conversation();
  ask('qSupported:multiprocess+;swbreak+');
  assert.deepEqual([ask('p8'), ask('Z0,7c00,1')], ['f0ff0000', 'OK']);
  assert.deepEqual(
    [ask('c'), ask('p8'), ask('m7c00,1')],
    ['T05thread:1;swbreak:;', '007c0000', 'fb'],
  );
});

test('a stop names a breakpoint only to a GDB that asked for it, and ? repeats the stop', () => {
  const { ask, send } = conversation();
  ask('Z0,7c05,1');
  assert.equal(ask('c'), 'T05thread:1;');
  ask('z0,7c05,1');
  ask('c');
  assert.equal(send('\x03'), frame('T02thread:1;'));
  assert.equal(ask('?'), 'T02thread:1;');
});

test('there is one thread and one description', () => {
  const { ask } = conversation();
  assert.deepEqual(['T1', 'T2', 'qXfer:features:read:other.xml:0,9'].map(ask), [
    'OK',
    'E16',
    'E00',
  ]);
});

test('a step never ends in a timer interrupt, and stepping gives the same run', () => {
  const stepped = machineRunning(COUNTING, 1000);
  const { ask } = conversation(stepped);
  ask('s');
  for (let step = 0; step < 400; step++) {
    assert.equal(ask('s'), 'T05thread:1;');
    assert.equal(stepped.registers.eip, step % 2 ? 0x7c05 : 0x7c01);
  }
  assert.ok(stepped.position > 400, 'interrupts were taken meanwhile');
  const free = machineRunning(COUNTING, 1000);
  free.run(stepped.position);
  assert.deepEqual(stepped.save().cpu, free.save().cpu);
});

test('memory is read up to where it ends, and a bad write changes nothing', () => {
  const { ask } = conversation();
  assert.deepEqual([ask('mffffe,8'), ask('m100000,4')], ['0000', 'E0e']);
  assert.deepEqual(
    [ask('Mffffe,4:01020304'), ask('Mffffe,2:01'), ask('mffffe,2')],
    ['E0e', 'E16', '0000'],
  );
  assert.deepEqual([ask('X500,2:#}'), ask('m500,2')], ['OK', '237d']);
});

test('mutated packets never break the stub', () => {
  const mutation = fc.tuple(
    fc.nat(140),
    fc.nat(2),
    fc.oneof(fc.string(), fc.stringMatching(/^[0-9a-f,:]{0,20}$/)),
  );
  const packet = fc.tuple(
    fc.constantFrom(...PACKETS),
    fc.array(mutation, { maxLength: 2 }),
    fc.nat(9),
  );
  const machine = machineRunning(COUNTING);
  const start = machine.save();
  const survives = fc.property(fc.array(packet), (packets) => {
    machine.restore(start);
    const { send, ask, target } = conversation(machine);
    for (const [valid, mutations, framing] of packets) {
      const mutated = mutations.reduce(
        (text, [at, removed, added]) => {
          const index = at % (text.length + 1);
          return text.slice(0, index) + added + text.slice(index + removed);
        },
        framing ? valid : frame(valid),
      );
      send(framing ? frame(mutated) : mutated);
    }
    send('#00\x03');
    assert.match(ask('g') ?? '', /^[0-9a-f]{128}$/);
    target.removeAllPoints();
  });
  fc.assert(survives, { seed: 1, numRuns });
});

test('the port is refused while taken, a browser is hung up on, and Ctrl-C ends the wait', async () => {
  const cancel = new AbortController();
  let ending;
  const port = await new Promise<number>((onListening) => {
    const options = { port: 0, paced: false, onListening, signal: cancel.signal };
    ending = serveGdb(machineRunning(COUNTING), options);
  });
  await assert.rejects(serveGdb(machineRunning(COUNTING), { port, paced: false }), /--gdb-port/);
  const browser = connect(port, '127.0.0.1');
  browser.on('data', () => assert.fail('the stub answered'));
  browser.write(`POST / HTTP/1.1\r\n\r\n${frame('g')}`);
  await once(browser, 'close');
  cancel.abort();
  assert.deepEqual(await ending, { kind: 'cancelled' });
});
