import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { makeShimFolder } from '../../../pintos/boot/shims';
import { folderWith } from '../../support/commands';

describe('the commands on a terminal’s PATH', { skip: process.platform === 'win32' }, () => {
  const course = folderWith({ pintos: '#!/bin/sh\necho "the course ran $1"\n' });
  chmodSync(join(course, 'pintos'), 0o755);
  const shims = (giveWay: boolean) => makeShimFolder(folderWith(), ['pintos'], { giveWay });
  const helpWith = (...folders: string[]) =>
    spawnSync('/bin/sh', ['-c', 'pintos --help'], {
      env: { PATH: [...folders, '/usr/bin', '/bin'].join(':') },
      encoding: 'utf8',
    }).stdout;

  it('come before the course’s when asked to', () => {
    assert.match(helpWith(shims(false), course), /Pintos Lab/);
  });

  it('otherwise give way to the course’s, wherever that is on PATH', () => {
    assert.equal(helpWith(shims(true), course), 'the course ran --help\n');
  });

  it('run when the only others are our own', () => {
    assert.match(helpWith(shims(true), shims(true)), /Pintos Lab/);
  });
});
