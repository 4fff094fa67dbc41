import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { chooseBuild } from '../../../pintos/lab-check/choose-build';
import { LabCheck } from '../../../pintos/lab-check/lab-check';
import { prepareReplay } from '../../../pintos/lab-check/replay';
import { launchToStop } from '../../support/debug-client';
import { SAMPLE_ROOT, temporaryFolder } from '../../support/sample-variant';

const build = chooseBuild(SAMPLE_ROOT);
const check = new LabCheck(build);

function debugRule(t, id: string) {
  const attributes = prepareReplay(check.resultOf(id).replay!, join(temporaryFolder(), 'min läxa'));
  return launchToStop(t, { kernel: build.folder, ...attributes });
}

describe('a rule in the debugger', () => {
  it('stops in the call under test, not in the later one that shows its effect', async (t) => {
    const pintos = await debugRule(t, 'seek/past-end');
    assert.equal((await pintos.frame(0)).name, 'syscall_handler');
    assert.equal(
      (await pintos.scope('Interrupt frame'))['System call'].value,
      'seek(fd=2, position=10)',
    );
    assert.match((await pintos.frame('make_call')).source.path, /lab-check.probe.probe\.c$/);
  });

  it('types what the check typed', async (t) => {
    const pintos = await debugRule(t, 'read/keyboard');
    assert.match(
      (await pintos.scope('Interrupt frame'))['System call'].value,
      /^read\(fd=0, .*size=2\)/,
    );
  });
});
