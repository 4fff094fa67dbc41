// Drives the built debug adapter over the protocol, as an editor does.
import { ProtocolClient } from '@vscode/debugadapter-testsupport/lib/protocolClient.js';
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { INSTALL_ROOT } from '../../pintos/install-root';

export const SAMPLE = join(INSTALL_ROOT, 'sample');
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 120_000);

/** The number of the first line of a file that contains `text`. */
export function lineOf(path: string, text: string) {
  const index = readFileSync(path, 'latin1')
    .split('\n')
    .findIndex((line) => line.includes(text));
  assert.ok(index >= 0, `${path} has no line with ${text}`);
  return index + 1;
}

export interface Setup {
  /** By file: the text of a line, or a protocol breakpoint with that text as `at`. */
  breakpoints?: Record<string, (string | object)[]>;
  functions?: (string | object)[];
  /** In place of the default exception filters: ids, or `{ filterId, condition }`. */
  filters?: (string | object)[];
  /** More arguments for `initialize`. */
  client?: object;
}

export class DebugClient extends ProtocolClient {
  readonly process = spawn(
    process.execPath,
    [join(INSTALL_ROOT, 'dist', 'pintos-debug-adapter.cjs')],
    {
      stdio: ['pipe', 'pipe', 'inherit'],
    },
  );
  /** What the guest printed. */
  stdout = '';
  /** What the debugger printed. */
  notes = '';
  /** Every event but `output`, in order. */
  readonly events = [];
  /** The body of the last `stopped` event. */
  stop;
  /** What the setup's breakpoint requests answered. */
  bound = [];
  private readonly taken = new Set();
  private readonly gone = once(this.process, 'close').then(() => assert.fail('The adapter ended.'));

  constructor(readonly root = SAMPLE) {
    super();
    this.process.stdin.on('error', () => {});
    this.gone.catch(() => {});
    this.connect(this.process.stdout, this.process.stdin);
    this.process.on('exit', () => this.emit('change'));
  }

  override emit(name, event?) {
    if (name === 'output') {
      this[event.body.category === 'stdout' ? 'stdout' : 'notes'] += event.body.output;
    } else if (event?.type === 'event') this.events.push(event);
    if (event?.type === 'event') super.emit('change');
    return super.emit(name, event);
  }

  /** Resolves to the response's body; rejects with its message. */
  async request(command: string, args?: object) {
    return (await Promise.race([this.send(command, args), this.gone])).body;
  }

  async until(found: () => unknown, what = String(found)) {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    for (;;) {
      const result = found();
      if (result) return result;
      const failure = `Never came: ${what}\n${this.stdout.slice(-1500)}\n${this.notes.slice(-1500)}`;
      assert.ok(!signal.aborted && this.process.exitCode === null, failure);
      await once(this, 'change', { signal }).catch(() => {});
    }
  }

  /** The next event with one of these names that no earlier call has taken. */
  async nextEvent(...names: string[]) {
    const isNext = (event) => names.includes(event.event) && !this.taken.has(event);
    const event = await this.until(() => this.events.find(isNext), names.join(' or '));
    this.taken.add(event);
    return event;
  }

  printed(text: string) {
    return this.until(() => this.stdout.includes(text), text);
  }

  /** Waits for the next stop, and fails if the run ends first. */
  async stopped() {
    const event = await this.nextEvent('stopped', 'terminated');
    assert.equal(
      event.event,
      'stopped',
      `The run ended:\n${this.stdout.slice(-1500)}\n${this.notes}`,
    );
    return (this.stop = event.body);
  }

  /** Waits for the end, and fails if the run stops first. */
  async ended() {
    const event = await this.nextEvent('stopped', 'terminated');
    assert.equal(event.event, 'terminated', `It stopped: ${JSON.stringify(event.body)}`);
    return this.stdout;
  }

  /** Sends `continue`, `next`, `stepBack` or the like, and waits for the stop. */
  async go(command: string, args: object = {}) {
    await this.request(command, { threadId: this.stop?.threadId ?? 1, ...args });
    return this.stopped();
  }

  async finish() {
    await this.request('continue', { threadId: this.stop.threadId });
    return this.ended();
  }

  /** Continues to the end, and gives what `look` saw at each stop, the present one included. */
  async eachStop(look: () => unknown) {
    const seen = [];
    for (;;) {
      seen.push(await look());
      await this.request('continue', { threadId: this.stop.threadId });
      const event = await this.nextEvent('stopped', 'terminated');
      if (event.event === 'terminated') return seen;
      this.stop = event.body;
    }
  }

  async setBreakpoints(file: string, places: (string | object)[]) {
    const path = resolve(this.root, file);
    const breakpoints = places.map((place) => {
      const { at, ...options } = typeof place === 'string' ? { at: place } : place;
      return { line: at && lineOf(path, at), ...options };
    });
    return (await this.request('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  async setFunctions(names: (string | object)[]) {
    const breakpoints = names.map((name) => (typeof name === 'string' ? { name } : name));
    return (await this.request('setFunctionBreakpoints', { breakpoints })).breakpoints;
  }

  async setFilters(chosen: (string | object)[]) {
    const filters = chosen.filter((filter) => typeof filter === 'string');
    const filterOptions = chosen.filter((filter) => typeof filter !== 'string');
    return (await this.request('setExceptionBreakpoints', { filters, filterOptions })).breakpoints;
  }

  /** Sets a data breakpoint on an expression, in place of any other. */
  async watch(expression: string, options: object = {}, frame: number | string = 0) {
    const frameId = (await this.frame(frame)).id;
    const { dataId, description } = await this.request('dataBreakpointInfo', {
      name: expression,
      frameId,
    });
    assert.ok(dataId, description);
    return (await this.request('setDataBreakpoints', { breakpoints: [{ dataId, ...options }] }))
      .breakpoints[0];
  }

  async threads() {
    return (await this.request('threads')).threads;
  }

  async frames(threadId = this.stop.threadId) {
    return (await this.request('stackTrace', { threadId })).stackFrames;
  }

  async stack(threadId?: number) {
    return (await this.frames(threadId)).map((frame) => frame.name);
  }

  /** By its index or its name. */
  async frame(which: number | string = 0, threadId?: number) {
    const frames = await this.frames(threadId);
    const frame =
      typeof which === 'number' ? frames[which] : frames.find(({ name }) => name === which);
    assert.ok(frame, `No frame ${which} in ${frames.map(({ name }) => name)}`);
    return frame;
  }

  /** Such as `main examples/hello.c: return 0;`. */
  async where(which: number | string = 0) {
    const { name, source, line } = await this.frame(which);
    if (!source?.path) return name;
    const text = readFileSync(source.path, 'latin1').split('\n')[line - 1].trim();
    return `${name} ${relative(this.root, source.path)}: ${text}`;
  }

  async scopes(frame: number | string = 0, threadId?: number) {
    return (await this.request('scopes', { frameId: (await this.frame(frame, threadId)).id }))
      .scopes;
  }

  /** The variables of a scope or of a variable, by name. */
  async children({ variablesReference }, args: object = {}) {
    const { variables } = await this.request('variables', { variablesReference, ...args });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }

  async scope(name: string, frame: number | string = 0, threadId?: number) {
    const scope = (await this.scopes(frame, threadId)).find((it) => it.name === name);
    assert.ok(scope, `No scope ${name}`);
    return this.children(scope);
  }

  async evaluate(expression: string, frame: number | string = 0, threadId?: number) {
    const frameId = (await this.frame(frame, threadId)).id;
    return (await this.request('evaluate', { expression, frameId, context: 'repl' })).result;
  }

  async position() {
    return (await this.request('pintos/position')).position;
  }

  async close() {
    if (this.process.exitCode !== null || this.process.signalCode !== null) return;
    this.process.stdin.end();
    await once(this.process, 'exit');
  }
}

/** Starts an adapter that ends with the test, and sends nothing but `initialize`. */
export async function connect(t, root = SAMPLE, client: object = {}) {
  const pintos = new DebugClient(root);
  t.after(() => pintos.close());
  const abilities = { pathFormat: 'path', supportsVariableType: true, ...client };
  await pintos.request('initialize', { adapterID: 'pintos', ...abilities });
  await pintos.nextEvent('initialized');
  return pintos;
}

/** Launches without building, on the sample unless `cwd` says otherwise. The machine then runs. */
export async function launch(t, attributes: object, setup: Setup = {}) {
  const configuration = { cwd: SAMPLE, build: false, ...attributes };
  const pintos = await connect(t, configuration.cwd, setup.client);
  await pintos.request('launch', configuration);
  for (const [file, places] of Object.entries(setup.breakpoints ?? {})) {
    pintos.bound.push(...(await pintos.setBreakpoints(file, places)));
  }
  if (setup.functions) pintos.bound.push(...(await pintos.setFunctions(setup.functions)));
  if (setup.filters) await pintos.setFilters(setup.filters);
  await pintos.request('configurationDone');
  return pintos;
}

/** Launches and waits for the first stop. */
export async function launchToStop(t, attributes: object, setup: Setup = {}) {
  const pintos = await launch(t, attributes, setup);
  await pintos.stopped();
  return pintos;
}
