import assert from 'node:assert/strict';
import * as vscode from 'vscode';

function next<T>(event: vscode.Event<T>, accepts: (value: T) => boolean): Promise<T> {
  return new Promise((resolve) => {
    const listener = event((value) => {
      if (!accepts(value)) return;
      listener.dispose();
      resolve(value);
    });
  });
}

describe('debugging the sample', () => {
  it('runs the open program, and stops in the kernel with main on the stack', async () => {
    const [folder] = vscode.workspace.workspaceFolders!;
    await vscode.window.showTextDocument(vscode.Uri.joinPath(folder.uri, 'examples/hello.c'));
    const breakpoint = new vscode.FunctionBreakpoint('syscall_handler');
    vscode.debug.addBreakpoints([breakpoint]);
    const stopped = next(
      vscode.debug.onDidChangeActiveStackItem,
      (item) => item instanceof vscode.DebugStackFrame,
    );
    await vscode.commands.executeCommand('pintos.debug');

    const { session, threadId } = (await stopped)!;
    const { stackFrames } = await session.customRequest('stackTrace', { threadId });
    assert.match(stackFrames.map(({ name }) => name).join(' '), /^syscall_handler .* write main/);
    assert.ok(vscode.window.terminals.some(({ name }) => name === 'Pintos Console'));

    const ended = next(vscode.debug.onDidTerminateDebugSession, () => true);
    vscode.debug.removeBreakpoints([breakpoint]);
    await vscode.debug.stopDebugging(session);
    await ended;
  });

  it('declares no command that it does not register', async () => {
    const extension = vscode.extensions.getExtension('pintos-lab.pintos-lab')!;
    await extension.activate();
    const registered = await vscode.commands.getCommands();
    const declared = extension.packageJSON.contributes.commands.map(({ command }) => command);
    assert.deepEqual(
      declared.filter((id) => !registered.includes(id)),
      [],
    );
  });
});
