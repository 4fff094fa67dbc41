import * as vscode from 'vscode';

interface Link {
  title: string;
  command: string;
  arguments: unknown[];
}

/** Text that stays text. The editor's own `appendText` would also keep it from wrapping. */
export function asMarkdown(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replaceAll('\n', '  \n');
}

/** Paragraphs of Markdown, with one link after the first. No other command can run from them. */
export function withLink([first, ...rest]: string[], link: Link): vscode.MarkdownString {
  // A bracket in a folder's name would end the link.
  const query = encodeURIComponent(JSON.stringify(link.arguments)).replace(/[()]/g, (bracket) =>
    bracket === '(' ? '%28' : '%29',
  );
  const paragraphs = [first, `[${link.title}](command:${link.command}?${query})`, ...rest];
  const text = new vscode.MarkdownString(paragraphs.join('\n\n'));
  text.isTrusted = { enabledCommands: [link.command] };
  return text;
}
