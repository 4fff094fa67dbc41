import assert from 'node:assert/strict';
import { test } from 'node:test';
import { formatJunit } from '../../../pintos/course-tests/junit';
import { parseResult } from '../../../pintos/course-tests/verdict';

test('of several acceptable outputs, the closest is compared', () => {
  const form = (expected: string[], diff: string[]) => [
    'Acceptable output:',
    ...expected.map((line) => `  ${line}`),
    'Differences in diff format:',
    ...diff,
  ];
  const far = form(['x', 'y'], ['- x', '- y', '+ a', '+ c']);
  const near = form(['a', 'b'], ['  a', '- b', '+ c']);
  const verdict = parseResult(['FAIL', 'No match.', '', ...far, ...near].join('\r\n'));
  assert.equal(verdict.passed, false);
  assert.deepEqual(verdict.comparison, { expected: 'a\nb\n', actual: 'a\nc\n' });
});

test("a guest's text stays text in JUnit XML", () => {
  const message = '</failure>\x1b[31m & "more"';
  const xml = formatJunit('userprog', [{ name: 'tests/a/b', passed: false, seconds: 1, message }]);
  assert.ok(xml.includes('>&#60;/failure&#62;\ufffd[31m &#38; &#34;more&#34;</failure>'));
});
