import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { RuleResult } from '../../pintos/lab-check/lab-check';
import { mostTelling } from '../../pintos/lab-check/places';

const SHOWN_CALLS = 8;

/** The call, what came back and the rule, pinned to the student's own line. */
export function failureMessage(result: RuleResult, root: string): vscode.TestMessage {
  const { call, rule, transcript, places } = result;
  const hidden = transcript.length - SHOWN_CALLS;
  const calls = [
    ...(hidden > 0 ? [`(${hidden} earlier calls)`] : []),
    ...transcript.slice(-SHOWN_CALLS),
  ];
  const paragraphs = [result.message, `The rule for ${call}: ${rule}`];
  if (calls.length > 1) paragraphs.push(['The calls that were made:', ...calls].join('\n  '));

  const message = new vscode.TestMessage(paragraphs.join('\n\n'));
  message.contextValue = 'pintosBrokenRule';
  message.stackTrace = places.map(
    ({ function: name, file, line }) =>
      new vscode.TestMessageStackFrame(
        name,
        vscode.Uri.file(file),
        new vscode.Position(line - 1, 0),
      ),
  );
  const place = mostTelling(places) ?? handlerLine(root, call);
  message.location =
    place &&
    new vscode.Location(vscode.Uri.file(place.file), new vscode.Position(place.line - 1, 0));
  return message;
}

/** Where the kernel's syscall.c names the call, or else the handler's definition. */
function handlerLine(root: string, call: string): { file: string; line: number } | undefined {
  const file = join(root, 'userprog', 'syscall.c');
  let lines: string[];
  try {
    lines = readFileSync(file, 'latin1').split('\n');
  } catch {
    return undefined;
  }
  const constant = `SYS_${call.toUpperCase()}\\b`;
  const index = [`^\\s*case\\s+${constant}`, constant, '\\bsyscall_handler\\s*\\([^;]*$']
    .map((pattern) => lines.findIndex((text) => new RegExp(pattern).test(text)))
    .find((found) => found >= 0);
  return { file, line: (index ?? 0) + 1 };
}
