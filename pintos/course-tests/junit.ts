import { posix } from 'node:path';
import type { TestResult } from './run-tests';

/** A guest may print bytes that XML has no way to hold. */
function escape(text: string): string {
  return text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd]/g, '\ufffd')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function testCase({ name, seconds, passed, message }: TestResult): string {
  const group = escape(posix.dirname(name).replaceAll('/', '.'));
  const head = `<testcase classname="${group}" name="${escape(posix.basename(name))}" time="${seconds.toFixed(3)}"`;
  if (passed) return `    ${head}/>\n`;
  const failure = `<failure message="${escape(message.split('\n')[0])}">${escape(message)}</failure>`;
  return `    ${head}>\n      ${failure}\n    </testcase>\n`;
}

export function formatJunit(project: string, results: TestResult[]): string {
  const failures = results.filter(({ passed }) => !passed).length;
  const seconds = results.reduce((sum, result) => sum + result.seconds, 0).toFixed(3);
  const counts = `tests="${results.length}" failures="${failures}" errors="0" time="${seconds}"`;
  return (
    `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${counts}>\n` +
    `  <testsuite name="${escape(project)}" ${counts}>\n${results.map(testCase).join('')}` +
    '  </testsuite>\n</testsuites>\n'
  );
}
