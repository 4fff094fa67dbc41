import { type Command, InvalidArgumentError } from 'commander';
import { parseLaunch } from '../../../pintos/boot/launch';
import { count } from '../../../pintos/diagnoses/wording';
import { DEFAULT_SEEDS, explore } from '../../../pintos/explore/explore';
import type { OutcomeGroup } from '../../../pintos/explore/outcome-groups';

const SEEDS_SHOWN = 12;
const CLEAR_LINE = '\r\x1b[K';

interface Options {
  seeds: number;
  jobs?: number;
  input?: string;
  json?: boolean;
}

export function addExploreCommand(program: Command): void {
  program
    .command('explore')
    .summary('run many seeds to find races')
    .description('Runs one pintos command with many timer seeds, and groups the runs by outcome.')
    .usage('[options] -- PINTOS-ARGUMENTS...')
    .argument('<pintos-arguments...>', 'what you would write after `pintos`')
    .option('--seeds <N>', 'how many seeds to try', positiveNumber, DEFAULT_SEEDS)
    .option('--jobs <N>', 'runs at a time (default: one for each core)', positiveNumber)
    .option('--input <TEXT>', 'text to type at the console')
    .option('--json', 'print [{ "outcome", "seeds" }]')
    .addHelpText(
      'after',
      '\nExample:\n  pintos-lab explore --seeds 50 -- --filesys-size=2 ' +
        "-p ../../examples/echo -a echo -- -f -q run 'echo hi'",
    )
    .action(run);
}

async function run(words: string[], options: Options): Promise<void> {
  const { plan, warnings } = parseLaunch(
    words[0] === 'pintos' ? words.slice(1) : words,
    process.cwd(),
  );
  for (const warning of warnings) console.error(`warning: ${warning}`);
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  const showProgress = (text: string): unknown =>
    process.stderr.isTTY && process.stderr.write(CLEAR_LINE + text);
  const groups = await explore(plan, {
    seeds: options.seeds,
    workers: options.jobs,
    input: options.input,
    signal: interruption.signal,
    onProgress: (done) => showProgress(`${done} of ${count(options.seeds, 'seed')}`),
  }).finally(() => showProgress(''));
  console.log(options.json ? JSON.stringify(groups) : describe(groups));
  if (interruption.signal.aborted || groups.some(({ failed }) => failed)) process.exitCode = 1;
}

function describe(groups: OutcomeGroup[]): string {
  const paragraphs = groups.map(({ outcome, seeds, details }) => {
    const shown = seeds.slice(0, SEEDS_SHOWN).join(' ') + (seeds.length > SEEDS_SHOWN ? ' …' : '');
    const lines = [...details, `Seeds: ${shown}`].map((line) => `  ${line}`);
    return [`${count(seeds.length, 'run')}: ${outcome}`, ...lines].join('\n');
  });
  const rarest = groups.findLast(({ failed }) => failed) ?? groups.slice(1).at(-1);
  if (rarest) {
    const [seed] = rarest.seeds;
    paragraphs.push(`To repeat a run, give pintos -j ${seed}, or launch.json "seed": ${seed}.`);
  }
  return paragraphs.join('\n\n');
}

function positiveNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}
