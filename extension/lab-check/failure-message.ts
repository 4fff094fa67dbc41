import * as vscode from 'vscode';
import type { RuleResult } from '../../pintos/lab-check/lab-check';
import { mostTelling } from '../../pintos/lab-check/places';
import { findHandler } from '../../pintos/language/call-places';
import { locationOf } from '../boundary/calls';
import { asMarkdown, withLink } from '../workspace/markdown';

export const DEBUG_RULE = 'pintos.debugBrokenRule';
const SHOWN_CALLS = 8;

/** The call, what came back and the rule, pinned to the student's own line. */
export function failureMessage(result: RuleResult, root: string, id: string): vscode.TestMessage {
  const { call, rule, transcript, places } = result;
  const hidden = transcript.length - SHOWN_CALLS;
  const calls = [
    ...(hidden > 0 ? [`(${hidden} earlier calls)`] : []),
    ...transcript.slice(-SHOWN_CALLS),
  ];
  const constant = `SYS_${call.toUpperCase()}`;
  const handler = findHandler(root, constant);
  const unwritten =
    handler?.handled === false ? `The kernel does not mention ${constant} yet. ` : '';
  const paragraphs = [unwritten + result.message, `The rule for ${call}: ${rule}`];
  if (calls.length > 1) paragraphs.push(['The calls that were made:', ...calls].join('\n'));

  const link = { title: 'Debug This Call', command: DEBUG_RULE, arguments: [root, id] };
  // As Markdown, since the editor does not wrap a plain message.
  const message = new vscode.TestMessage(withLink(paragraphs.map(asMarkdown), link));
  message.stackTrace = places.map(
    ({ function: name, file, line }) =>
      new vscode.TestMessageStackFrame(
        name,
        vscode.Uri.file(file),
        new vscode.Position(line - 1, 0),
      ),
  );
  const blamed = mostTelling(places);
  message.location = blamed
    ? new vscode.Location(vscode.Uri.file(blamed.file), new vscode.Position(blamed.line - 1, 0))
    : locationOf(handler);
  return message;
}
