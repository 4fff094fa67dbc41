import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { MAX_TRACE_ROWS } from '../../../debug-adapter/trace/trace-event';
import { TraceLog } from '../../../extension/trace/trace-log';
import { launchToStop } from '../../support/debug-client';

/** The trace as the editor would hold it now. */
async function traceOf(pintos) {
  await pintos.position();
  const log = new TraceLog();
  for (const { event, body } of pintos.events) if (event === 'pintos/trace') log.apply(body);
  return log.rows;
}

describe('the trace', () => {
  it('leads back to a call, and forgets the future when the past is changed', async (t) => {
    const pintos = await launchToStop(
      t,
      { program: 'examples/files' },
      { functions: ['process_end'] },
    );
    const rows = await traceOf(pintos);
    assert.deepEqual([rows.at(-1).call, rows.at(-1).state], ['exit(status=0)', 'running']);
    const create = rows.find(({ call }) => call.startsWith('create('));
    assert.equal(create.result, 'true');

    await pintos.go('pintos/travel', { position: create.position });
    assert.equal((await pintos.stack())[0], 'syscall_handler');
    assert.equal((await pintos.scope('Interrupt frame'))['System call'].value, create.call);
    assert.deepEqual(await traceOf(pintos), rows);

    await pintos.evaluate('((unsigned *) f->esp)[2] = 900000000');
    await pintos.go('continue');
    const names = (await traceOf(pintos)).map(
      ({ call, result }) => `${call.split('(')[0]} ${result}`,
    );
    assert.deepEqual(names.slice(0, 2), ['remove false', 'create false']);
    assert.ok(!names.some((name) => name.startsWith('open')));
    assert.match((await traceOf(pintos)).at(-1).call, /^exit\(status=1\)/);
  });

  it('keeps only the newest calls', () => {
    const log = new TraceLog();
    for (let first = 0; first < 3 * MAX_TRACE_ROWS; first += 3000) {
      log.apply({ rows: Array.from({ length: 3000 }, (_, at) => ({ index: first + at })) });
    }
    assert.equal(log.rows.length, MAX_TRACE_ROWS);
    assert.deepEqual([log.at(0), log.at(29_999)], [undefined, { index: 29_999 }]);
  });
});
