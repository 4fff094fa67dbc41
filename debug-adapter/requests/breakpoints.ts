import type { DebugProtocol } from '@vscode/debugprotocol';
import { isKernelAddress, WORD } from '../../pintos/kernel/layout';
import { messageOf } from '../../pintos/user-error';
import type { BreakpointSpec, Place } from '../breakpoints/breakpoint';
import { combineFilters, FILTERS } from '../breakpoints/exception-filters';
import type { MemoryTarget } from '../breakpoints/memory-watcher';
import { errors, notices } from '../errors';
import type { SessionState } from '../session-state';
import type { Handlers } from './handlers';
import { parseReference } from './memory';
import { targetOfVariable } from './variables';

type Options = Omit<BreakpointSpec, 'id' | 'place'>;
type Wanted = Omit<BreakpointSpec, 'id'>;
type Body = DebugProtocol.SetBreakpointsResponse['body'];

interface DataId {
  target: MemoryTarget;
  boot: number;
}

function wanted(place: () => Place, { condition, hitCondition, logMessage }: Options): Wanted {
  try {
    return { place: place(), condition, hitCondition, logMessage };
  } catch (error) {
    return { place: { kind: 'invalid', message: messageOf(error) } };
  }
}

function readDataId(text: string): DataId {
  const id = JSON.parse(text) as Partial<DataId> | null;
  const { address, size } = id?.target ?? {};
  if (!Number.isInteger(address) || !Number.isInteger(size)) {
    throw errors.badArgument('dataId', 'one that dataBreakpointInfo gave');
  }
  return id as DataId;
}

export function breakpointRequests(state: SessionState): Handlers {
  const { client } = state;
  let lastId = 0;

  /** The group is stored at once, so that a launch that is building boots with it. */
  async function replace(group: string, list: Wanted[]): Promise<Body> {
    const unchanged = new Map(
      state.breakpointGroups.get(group)?.map(({ id, ...rest }) => [JSON.stringify(rest), id]),
    );
    const specs = list.map((spec) => {
      const key = JSON.stringify(spec);
      const id = unchanged.get(key) ?? ++lastId;
      unchanged.delete(key);
      return { id, ...spec };
    });
    state.breakpointGroups.set(group, specs);
    if (state.launching) await state.launching.done;
    const bound = state.debuggee?.breakpoints;
    bound?.keepOnly(state.breakpoints);
    const early = { verified: false, pending: true, message: notices.notBooted };
    return {
      breakpoints: specs.map(({ id }) =>
        client.breakpoint(bound?.statusOf(id) ?? { id, ...early }),
      ),
    };
  }

  function instructionPlace(reference: string, offset: number): Place {
    const { address } = parseReference(reference, offset);
    if (!state.debuggee || isKernelAddress(address)) return { kind: 'instruction', address };
    const { kernel, launch } = state.debuggee;
    const space = state.inspector?.selected?.entry.pageDirectory ?? kernel.machine.registers.cr3;
    const program = kernel.processes.of(space)?.program ?? kernel.programs.putAs(launch.runs ?? '');
    return { kind: 'instruction', address, program: program?.path };
  }

  function dataTarget(args: DebugProtocol.DataBreakpointInfoArguments): MemoryTarget {
    if (!args.asAddress) return targetOfVariable(state, args, args.bytes);
    const inspector = state.stopped();
    const frame = inspector.selected ?? inspector.frame(args.frameId);
    return inspector.targetIn(
      frame,
      args.name,
      parseReference(args.name).address,
      args.bytes ?? WORD,
    );
  }

  return {
    setBreakpoints({ source, breakpoints, lines }: DebugProtocol.SetBreakpointsArguments) {
      const path = client.pathOf(source ?? {});
      const list: DebugProtocol.SourceBreakpoint[] =
        breakpoints ?? lines?.map((line) => ({ line })) ?? [];
      return replace(
        `source ${path}`,
        list.map((it) =>
          wanted(() => ({ kind: 'line', path, line: it.line + client.lineShift }), it),
        ),
      );
    },

    setFunctionBreakpoints({ breakpoints = [] }: DebugProtocol.SetFunctionBreakpointsArguments) {
      return replace(
        'function',
        breakpoints.map((it) => wanted(() => ({ kind: 'function', name: it.name }), it)),
      );
    },

    setInstructionBreakpoints(args: DebugProtocol.SetInstructionBreakpointsArguments) {
      return replace(
        'instruction',
        (args.breakpoints ?? []).map((it) =>
          wanted(() => instructionPlace(it.instructionReference, it.offset ?? 0), it),
        ),
      );
    },

    setDataBreakpoints({ breakpoints = [] }: DebugProtocol.SetDataBreakpointsArguments) {
      return replace(
        'data',
        breakpoints.map((it) =>
          wanted(
            () => ({ kind: 'data', ...readDataId(it.dataId), access: it.accessType ?? 'write' }),
            it,
          ),
        ),
      );
    },

    dataBreakpointInfo(
      args: DebugProtocol.DataBreakpointInfoArguments,
    ): DebugProtocol.DataBreakpointInfoResponse['body'] {
      try {
        const id: DataId = { target: dataTarget(args), boot: state.launched().launch.number };
        return {
          dataId: JSON.stringify(id),
          description: `${id.target.name} (${id.target.size} bytes)`,
          accessTypes: ['write', 'read', 'readWrite'],
          canPersist: false,
        };
      } catch (error) {
        return { dataId: null, description: messageOf(error) };
      }
    },

    async setExceptionBreakpoints(
      args: DebugProtocol.SetExceptionBreakpointsArguments,
    ): Promise<Body> {
      const chosen: [string, string | undefined][] = [
        ...(args.filters ?? []).map((id): [string, undefined] => [id, undefined]),
        ...(args.filterOptions ?? []).map((it): [string, string | undefined] => [
          it.filterId,
          it.condition,
        ]),
      ];
      state.filters = combineFilters(chosen);
      if (state.launching) await state.launching.done;
      const problem = state.debuggee?.breakpoints.filters.set(state.filters);
      return {
        breakpoints: chosen.map(([id]) => {
          const known = FILTERS.some(({ filter }) => filter === id);
          const message = known
            ? id === 'syscall'
              ? problem
              : undefined
            : notices.unknownFilter(id);
          return { verified: message === undefined, message };
        }),
      };
    },

    breakpointLocations(
      args: DebugProtocol.BreakpointLocationsArguments,
    ): DebugProtocol.BreakpointLocationsResponse['body'] {
      const { debuggee } = state;
      if (!debuggee) return { breakpoints: [] };
      const path = client.pathOf(args.source ?? {});
      const modules = [debuggee.kernel.info, ...debuggee.breakpoints.programs.map((it) => it.info)];
      const lines = modules
        .flatMap((info) =>
          debuggee.paths.toRecorded(path, info).flatMap((file) => info.codeLines(file)),
        )
        .map((line) => line - client.lineShift)
        .filter((line) => line >= args.line && line <= (args.endLine ?? args.line));
      return { breakpoints: [...new Set(lines)].sort((a, b) => a - b).map((line) => ({ line })) };
    },
  };
}
