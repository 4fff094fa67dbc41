import { posix } from 'node:path';
import { nearestName } from '../nearest-name';
import type { CourseTest } from '../tree/course-tests';
import { UserError } from '../user-error';

/** Each name is a test's or a group's, whole or by its last parts. No names means all. */
export function chooseTests(all: CourseTest[], names: string[]): Set<string> {
  if (names.length === 0) return new Set(all.map(({ name }) => name));
  return new Set(
    names.flatMap((typed) => {
      const wanted = typed.replaceAll('\\', '/').replace(/\.(c|ck|output|result)$|\/$/, '');
      const matches = all.filter(({ name }) => `/${name}/`.includes(`/${wanted}/`));
      if (matches.length > 0) return matches.map(({ name }) => name);
      const nearest = nearestName(
        posix.basename(wanted),
        all.map(({ name }) => posix.basename(name)),
      );
      const advice = nearest ? `did you mean ${nearest}?` : 'leave the names out to run them all.';
      throw new UserError(`This project has no test called ${typed}; ${advice}`);
    }),
  );
}
