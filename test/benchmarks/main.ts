// npm run bench [-- PART [NAME...]]: docs/performance.md describes the parts.
import { benchmarkCompute } from './compute';
import { benchmarkDebugger } from './debugger';
import { benchmarkMemory } from './memory';
import { benchmarkSuite } from './suite';

const [part, ...names] = process.argv.slice(2);
const tree = process.env.PINTOS_TREE;

if (!part || part === 'compute') await benchmarkCompute(names);
if (!part || part === 'memory') await benchmarkMemory(names.map(Number));
if (!part || part === 'suite') {
  if (tree) await benchmarkSuite(tree, names.length > 0 ? names : ['qemu', 'icount']);
  else console.log('\nThe course suite is skipped: set PINTOS_TREE to a built tree.');
}
if (part === 'debugger') {
  if (tree && names[0]) await benchmarkDebugger(tree, names[0]);
  else console.log('Set PINTOS_TREE to a built tree, and name one of its long tests.');
}
