import type { KernelThread } from '../../pintos/kernel/threads';
import { drawPicture } from '../../pintos/picture/draw-picture';
import type { AddressWalk, Picture } from '../../pintos/picture/picture';
import { walkAddress } from '../../pintos/picture/walk-address';
import { UserError } from '../../pintos/user-error';
import { listThreads } from '../inspection/thread-list';
import type { Plugin, PluginHost } from '../plugin';

const LAST_ADDRESS = 0xffffffff;

export interface PictureRequests {
  /** Of the running thread, unless another is named. */
  'pintos/picture': { args: { threadId?: number }; result: Picture };
  'pintos/pageWalk': { args: { threadId?: number; address: number }; result: AddressWalk };
}

type Arguments<Name extends keyof PictureRequests> = PictureRequests[Name]['args'] | undefined;

export function attachPicture({ kernel, syscalls }: PluginHost): Plugin {
  const threadOf = (id: number | undefined): KernelThread => {
    const chosen = listThreads(kernel).find((listed) => listed.id === id)?.thread;
    const thread = chosen ?? kernel.threads.current();
    if (!thread) throw new UserError('The kernel has no threads yet. Run a little further.');
    return thread;
  };
  return {
    requests: {
      'pintos/picture': (args: Arguments<'pintos/picture'>) =>
        drawPicture({ kernel, ...syscalls }, threadOf(args?.threadId)),
      'pintos/pageWalk': (args: Arguments<'pintos/pageWalk'>) => {
        const address = args?.address ?? NaN;
        if (!Number.isInteger(address) || address < 0 || address > LAST_ADDRESS) {
          throw new UserError('An address is a whole number from 0 to 0xffffffff.');
        }
        return walkAddress(kernel, threadOf(args?.threadId).pageDirectory, address);
      },
    },
  };
}
