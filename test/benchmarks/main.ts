// npm run bench [-- PART [NAME...]]: docs/performance.md describes the parts.
import { benchmarkCompute } from './compute';
import { benchmarkSuite } from './suite';

const [part, ...names] = process.argv.slice(2);
const tree = process.env.PINTOS_TREE;

if (!part || part === 'compute') await benchmarkCompute(names);
if (!part || part === 'suite') {
  if (tree) await benchmarkSuite(tree, names.length > 0 ? names : ['qemu', 'icount']);
  else console.log('\nThe course suite is skipped: set PINTOS_TREE to a built tree.');
}
