import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { SourcePaths } from '../../../pintos/kernel/source-paths';
import { folderWith } from '../../support/commands';

const FILES = { 'userprog/syscall.c': '', 'lib/user/syscall.c': '', 'syscall.c': '' };
const builtIn = (folder: string) => ({
  sourceFiles: () => [`${folder}/userprog/syscall.c`, `${folder}/lib/user/syscall.c`],
});

describe('source paths', () => {
  it('finds the files of a tree that was built elsewhere, also on Windows', () => {
    const root = folderWith(FILES);
    const paths = new SourcePaths([root]);
    for (const folder of ['/home/student/pintos/src', 'C:/Users/Åsa/pintos', 'c:\\pintos']) {
      assert.equal(paths.toLocal(`${folder}/lib/user/syscall.c`), join(root, 'lib/user/syscall.c'));
      assert.deepEqual(paths.toRecorded(join(root, 'userprog/syscall.c'), builtIn(folder)), [
        `${folder}/userprog/syscall.c`,
      ]);
    }
  });

  it('never matches by the base name alone', () => {
    assert.equal(new SourcePaths([folderWith(FILES)]).toLocal('/built/vm/syscall.c'), undefined);
  });

  it('prefers a copy of the tree to the original that it was built in', () => {
    const [original, copy] = [folderWith(FILES), folderWith(FILES)];
    const local = new SourcePaths([copy]).toLocal(join(original, 'userprog/syscall.c'));
    assert.equal(local, join(copy, 'userprog/syscall.c'));
  });

  it('knows a file that is opened through a link', () => {
    const root = folderWith(FILES);
    const link = join(folderWith(), 'link');
    symlinkSync(root, link, 'junction');
    const recorded = new SourcePaths([root]).toRecorded(
      join(link, 'lib/user/syscall.c'),
      builtIn('/b'),
    );
    assert.deepEqual(recorded, ['/b/lib/user/syscall.c']);
  });

  it('lets the longest entry of sourceMap decide', () => {
    const [root, other] = [folderWith(FILES), folderWith(FILES)];
    const paths = new SourcePaths([root], { 'D:\\b': root, 'd:/b/userprog/': other });
    assert.equal(paths.toLocal('D:/b/userprog/syscall.c'), join(other, 'syscall.c'));
  });
});
