import type { DebugProtocol } from '@vscode/debugprotocol';
import { resolve } from 'node:path';
import type { BuildEvent, CustomEvents } from '../custom-protocol';
import { errors } from '../errors';
import { readAttributes, type LaunchAttributes } from '../launch/attributes';
import { prepareLaunch } from '../launch/prepare';
import { Debuggee } from '../runtime/debuggee';
import type { SessionState } from '../session-state';
import { CAPABILITIES } from './capabilities';
import { ProtocolEvents } from './events';
import type { Handlers } from './handlers';

/** Clients order `launch` and their breakpoints as they please; the machine waits for both. */
export function lifecycleRequests(state: SessionState): Handlers {
  const events = new ProtocolEvents(state);
  let configured = false;
  let waiting: Debuggee | undefined;
  let lastAttributes: LaunchAttributes | undefined;

  function startIfReady(): void {
    if (!waiting || waiting !== state.debuggee || !(configured || !waiting.debugging)) return;
    waiting.execution.start();
    waiting = undefined;
  }

  async function boot(attributes: LaunchAttributes, signal: AbortSignal): Promise<void> {
    const print = (text: string): void => events.output({ text, category: 'console' });
    const onBuild = (event: BuildEvent): void => {
      if (attributes.buildEvents) events.event('pintos/build', event);
      else if (event.phase === 'output') print(event.text);
    };
    const launch = await prepareLaunch(attributes, {
      build: onBuild,
      warn: (text) => print(`${text}\n`),
      signal,
    });
    if (signal.aborted) throw errors.launchCancelled();
    const { buildFolder, program, cwd } = launch.places;
    const disk = attributes.disk && resolve(cwd, attributes.disk);
    const booted: CustomEvents['pintos/booted'] = {
      kernel: buildFolder,
      tree: launch.treeRoot,
      program,
      disk,
    };
    const debuggee = (waiting = state.debuggee = new Debuggee(launch, events));
    events.event('pintos/booted', booted);
    debuggee.breakpoints.filters.set(state.filters);
    debuggee.breakpoints.keepOnly(state.breakpoints);
    for (const { id } of state.breakpoints) {
      const status = debuggee.breakpoints.statusOf(id);
      if (status) events.breakpointChanged(status);
    }
    startIfReady();
  }

  function launch(attributes: LaunchAttributes): Promise<void> {
    lastAttributes = attributes;
    const controller = new AbortController();
    const booting = boot(attributes, controller.signal);
    const finish = (): void => {
      if (state.launching?.controller === controller) state.launching = undefined;
    };
    state.launching = { controller, done: booting.then(finish, finish) };
    return booting;
  }

  return {
    initialize(args: DebugProtocol.InitializeRequestArguments) {
      state.client.abilities = args;
      state.sendEvent('initialized');
      return CAPABILITIES;
    },

    launch(args: DebugProtocol.LaunchRequestArguments) {
      if (lastAttributes) throw errors.alreadyLaunched();
      const attributes = readAttributes(args);
      state.hexadecimal = attributes.hexadecimal ?? false;
      return launch(attributes);
    },

    configurationDone() {
      configured = true;
      // Breakpoints that came during the build are still waiting for it, and go first.
      setImmediate(startIfReady);
    },

    async restart(args: DebugProtocol.RestartArguments) {
      if (!lastAttributes) throw errors.notLaunched();
      const attributes = args.arguments ? readAttributes(args.arguments) : lastAttributes;
      if (state.inspector) events.continued();
      state.close();
      await state.launching?.done;
      try {
        await launch(attributes);
      } catch (error) {
        // Nothing runs any more, unless a later restart is what cancelled this one.
        setImmediate(() => state.launching ?? state.debuggee ?? state.sendEvent('terminated'));
        throw error;
      }
    },

    terminate() {
      state.close();
      state.sendEvent('terminated');
    },

    disconnect() {
      state.exit();
    },
  };
}
