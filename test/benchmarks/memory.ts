// The host memory that a 4 MB guest takes while it starts one process after another.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PINTOS } from '../support/commands';
import { buildSampleVariant } from '../support/sample-variant';

const REPORT = 'process.on("exit", () => console.error("kB", process.resourceUsage().maxRSS))';
const PROGRAM = `#include <stdio.h>
#include <syscall.h>

int main(int argc, char **argv)
{
    int count = 0;
    for (const char *digit = argv[argc - 1]; argc > 1 && *digit; digit++)
        count = 10 * count + *digit - '0';
    for (int started = 0; started < count; started++)
        if (wait(exec("churn")) != 7)
            return 1;
    if (count > 0)
        printf("all ran\\n");
    return 7;
}
`;

export async function benchmarkMemory(counts: number[]) {
  const { root, build } = await buildSampleVariant([
    { file: 'examples/churn.c', replace: PROGRAM },
  ]);
  const put = ['--filesys-size=2', '-p', join(root, 'examples', 'churn'), '-a', 'churn'];
  console.log('\n| Processes started | Peak resident memory |\n| ---: | ---: |');
  for (const count of counts.length > 0 ? counts : [1, 5000, 50_000]) {
    const args = [PINTOS, ...put, '--', '-f', '-q', 'run', `churn ${count}`];
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [`--import=data:text/javascript,${REPORT}`, ...args],
      { cwd: build, encoding: 'utf8', input: '', maxBuffer: Infinity },
    );
    if (!stdout.includes('all ran')) throw new Error(`The guest failed:\n${stdout.slice(-2000)}`);
    console.log(`| ${count} | ${Math.round(Number(/kB (\d+)/.exec(stderr)![1]) / 1024)} MB |`);
  }
}
