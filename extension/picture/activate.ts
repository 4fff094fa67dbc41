import * as vscode from 'vscode';
import { registerCommand } from '../workspace/commands';
import { PicturePanel } from './picture-panel';

const PANEL = 'pintos.picture';
const MOTIONS = /^(continue|next|stepIn|stepOut|stepBack|reverseContinue|restart)$/;
const EDITS = /^(setVariable|setExpression|writeMemory)$/;

interface Message {
  event?: string;
  command?: string;
  success?: boolean;
  body?: { threadId?: number };
}

export function activatePicture(context: vscode.ExtensionContext): void {
  let picture: PicturePanel | undefined;
  let stop: { session: vscode.DebugSession; threadId?: number } | undefined;

  const adopt = (panel: vscode.WebviewPanel): void => {
    picture?.panel.dispose();
    const adopted = (picture = new PicturePanel(panel, () => stop?.session));
    panel.onDidDispose(() => picture === adopted && (picture = undefined));
    void adopted.show(stop?.threadId);
  };
  const stopAt = (session: vscode.DebugSession, threadId: number | undefined): void => {
    stop = { session, threadId };
    void picture?.show(threadId);
  };
  const leave = (session: vscode.DebugSession, reason: string): void => {
    if (stop && stop.session.id !== session.id) return;
    stop = undefined;
    picture?.goStale(reason);
  };
  const hear = (
    session: vscode.DebugSession,
    { event, command = '', success, body }: Message,
  ): void => {
    if (event === 'stopped') stopAt(session, body?.threadId);
    else if (event === 'continued') leave(session, 'Running…');
    else if (success && EDITS.test(command)) stopAt(session, stop?.threadId);
  };

  context.subscriptions.push(
    vscode.debug.registerDebugAdapterTrackerFactory('pintos', {
      createDebugAdapterTracker: (session) => ({
        onWillReceiveMessage: ({ command = '' }: Message) =>
          MOTIONS.test(command) && leave(session, 'Running…'),
        onDidSendMessage: (message: Message) => hear(session, message),
        onWillStopSession: () => leave(session, 'The run has ended.'),
      }),
    }),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (item && item.session.id === stop?.session.id && item.threadId !== stop.threadId) {
        stopAt(item.session, item.threadId);
      }
    }),
    vscode.window.registerWebviewPanelSerializer(PANEL, {
      deserializeWebviewPanel: (panel) => Promise.resolve(adopt(panel)),
    }),
  );
  registerCommand(context, 'pintos.showPicture', () => {
    if (picture) return picture.panel.reveal(undefined, true);
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    adopt(vscode.window.createWebviewPanel(PANEL, 'Process Picture', beside));
  });
}
