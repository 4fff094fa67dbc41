import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { localViews } from '../../../debug-adapter/values/scopes';
import { Fixture, FLOW, lacking } from '../../debug-info/support/fixture';
import { consoleOf, rowsOf } from './support';

describe('locals without optimisation', { skip: lacking() }, () => {
  let built: Fixture | undefined;
  const fixture = () => (built ??= new Fixture(FLOW));

  test('a shadowed local is named by its line, and the inner one wins in expressions', () => {
    const [frame] = fixture().stopAt('flow.c', 'both shades');
    const { line } = fixture().find('flow.c', 'outer shade');
    assert.deepEqual(rowsOf(localViews(frame)), [
      'x = 6',
      'mode = LOUD',
      'here = {x=6, y=7}',
      `shade (line ${line}) = 1`,
      'shade = 26',
    ]);
    assert.equal(consoleOf(frame).show('shade'), '26');
  });

  test('each call of a recursive function has its own values', () => {
    const stack = fixture().stopAt('flow.c', 'deepest');
    assert.deepEqual(
      stack.slice(0, 3).map((frame) => consoleOf(frame).show('n')),
      ['1', '2', '3'],
    );
  });

  test('a variable-length array has the length of this call', () => {
    const { show } = consoleOf(fixture().stopAt('flow.c', 'table is full')[0]);
    assert.equal(show('table'), '{0, 1, 4}');
    assert.equal(show('sizeof table'), '12');
  });

  test('a static means the one in this file, unless another is named', () => {
    const { show } = consoleOf(fixture().stopAt('flow.c', 'first in scale')[0]);
    assert.equal(show('counter'), '11');
    assert.equal(show('secret.c::counter'), '23');
    assert.equal(show("'fixtures/secret.c'::counter"), '23');
    assert.equal(show('factorial::calls'), '0');
    assert.equal(show('main::seed'), '6');
    assert.equal(show('main::secret->code'), '1234');
    assert.throws(() => show('secret.c::sink2'), /No file secret.c defines "sink2"/);
  });
});

describe('locals with optimisation', { skip: lacking() }, () => {
  let built: Fixture | undefined;
  const fixture = () => (built ??= new Fixture(FLOW, 'gcc -O'));

  test("a parameter whose register is long gone is recovered from its caller's record", () => {
    const [frame] = fixture().stopAt('flow.c', 'last in scale');
    assert.deepEqual(rowsOf(localViews(frame)).slice(0, 2), ['factor = 6', 'amount = 7']);
  });

  test('without the caller it is optimised out, unless history knows', () => {
    const frame = { ...fixture().stopAt('flow.c', 'last in scale')[0], caller: () => undefined };
    const { show, view } = consoleOf(frame);
    assert.equal(show('factor'), '<optimized out>');
    assert.equal(view('factor').assign, undefined);
    assert.equal(show('sizeof factor'), '4');
    assert.throws(() => show('factor + 1'), /<optimized out>\. Build with -O0/);
    const registerAtEntry = (name: string) => ({ eax: 6, edx: 7 })[name];
    assert.equal(consoleOf({ ...frame, registerAtEntry }).show('factor * amount'), '42');
  });

  test('a variable in a register can be set, but has no address', () => {
    const [frame] = fixture().stopAt('flow.c', 'first in scale');
    const { show } = consoleOf(frame);
    assert.equal(show('factor = 9'), '9');
    assert.equal(show('$eax'), '9');
    assert.throws(() => show('&factor'), /in a register, so it has no address/);
  });

  test('a pointer that was optimised away still leads to its structure', () => {
    const [frame] = fixture().stopAt('flow.c', 'in length');
    const { show, open } = consoleOf(frame);
    assert.equal(show('point'), '<synthetic pointer>');
    assert.deepEqual(open('point'), ['x = 6', 'y = 7']);
    assert.equal(show('point->y'), '7');
  });
});
