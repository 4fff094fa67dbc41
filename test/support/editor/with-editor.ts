import { Editor } from './editor';
import { TestBench } from './test-bench';

/** Opens any folder in a real editor, for a script that tries something out. */
export async function withEditor(
  folder: string,
  script: (editor: Editor) => Promise<void>,
  settings?: Record<string, unknown>,
): Promise<void> {
  const bench = new TestBench();
  const editor = new Editor();
  try {
    await bench.start();
    editor.folder = folder;
    editor.window = await bench.open(folder, settings);
    await script(editor);
  } catch (error) {
    if (editor.window) console.error(`See ${await editor.screenshot('failure')}`);
    throw error;
  } finally {
    await bench.stop();
  }
}
