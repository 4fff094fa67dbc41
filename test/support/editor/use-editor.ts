import { cpSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { after, afterEach, before } from 'node:test';
import { copySampleTo } from '../../../pintos/sample-copy';
import { buildSampleVariant, NO_COMPILER } from '../sample-variant';
import { Editor } from './editor';
import { TestBench } from './test-bench';

export interface EditorOptions {
  /** The folder to open, instead of a fresh copy of the sample. */
  folder?(): string | Promise<string>;
  /** Leaves out the sample's object files, as a new user has it. The first build is then slow. */
  unbuilt?: boolean;
  /** Changes the folder before it is opened. */
  prepare?(folder: string): unknown;
  settings?: Record<string, unknown>;
}

/** It would index the tree in every window. */
const WITHOUT_CLANGD = { 'pintos.language.enabled': false };

let bench: TestBench | undefined;
let started: Promise<void> | undefined;
after(() => bench?.stop());

/** The editor server and browser that all tests of this process share. */
async function sharedBench(): Promise<TestBench> {
  bench ??= new TestBench();
  await (started ??= bench.start());
  return bench;
}

export function copySampleInto(parent: string): string {
  const folder = join(mkdtempSync(join(parent, 'workspace-')), 'sample');
  copySampleTo(folder);
  return folder;
}

async function sampleFor({ unbuilt }: EditorOptions, parent: string): Promise<string> {
  if (unbuilt || NO_COMPILER) return copySampleInto(parent);
  const folder = join(mkdtempSync(join(parent, 'workspace-')), 'sample');
  const { root } = await buildSampleVariant([]);
  cpSync(root, folder, { recursive: true, preserveTimestamps: true });
  return folder;
}

/** Gives the tests of the enclosing `describe` a window, and keeps a screenshot of each. */
export function useEditor(options: EditorOptions = {}): Editor {
  const editor = new Editor();
  before(async () => {
    const bench = await sharedBench();
    editor.folder = (await options.folder?.()) ?? (await sampleFor(options, bench.scratch));
    await options.prepare?.(editor.folder);
    editor.window = await bench.open(editor.folder, { ...WITHOUT_CLANGD, ...options.settings });
  });
  afterEach(async (test) => {
    if (editor.window) await editor.screenshot(test.name);
  });
  after(async () => {
    if (editor.window) await bench?.closePage(editor.page);
  });
  return editor;
}
