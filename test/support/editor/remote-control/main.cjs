/* global require, exports, process */
/* eslint-disable @typescript-eslint/no-require-imports -- the extension host loads CommonJS */
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

exports.activate = () => {
  const socket = connect(process.env.REMOTE_CONTROL_SOCKET);
  socket.on('error', () => {});
  createInterface({ input: socket }).on('line', async (line) => {
    const { id, source, argument } = JSON.parse(line);
    try {
      // tsx wraps the functions that it compiles in calls of __name.
      const action = new Function('__name', 'require', `return ${source}`)((f) => f, require);
      socket.write(`${JSON.stringify({ id, result: await action(vscode, argument) })}\n`);
    } catch (error) {
      socket.write(`${JSON.stringify({ id, error: String(error?.stack ?? error) })}\n`);
    }
  });
};
