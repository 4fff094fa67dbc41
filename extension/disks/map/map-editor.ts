import * as vscode from 'vscode';
import type { SectorMap } from '../../../pintos/disk/sector-map';
import { messageOf, UserError } from '../../../pintos/user-error';
import { loadPage } from '../../webview/page';
import { showError } from '../../workspace/commands';
import { workspaceTrees } from '../../workspace/trees';
import { uriOfFile } from '../disk';
import type { DiskStore } from '../disk-store';
import { type KeptDisk, kernelChoice } from '../kept-disk';
import type { FromPage, ToPage } from './messages';
import { PAGE_BODY } from './page-html';
import { regionAt } from './regions';

export const MAP_EDITOR = 'pintos.sectorMap';

/** The file that a disk's map should show next. */
const wantedFiles = new Map<KeptDisk, string>();
const onFileWanted = new vscode.EventEmitter<void>();

export async function showMap(disk: KeptDisk, file?: string): Promise<void> {
  if (file !== undefined) wantedFiles.set(disk, file);
  await vscode.commands.executeCommand('vscode.openWith', vscode.Uri.file(disk.path), MAP_EDITOR);
  onFileWanted.fire();
}

/** Opens a .dsk file as a map of its sectors. */
export class MapEditor implements vscode.CustomReadonlyEditorProvider {
  constructor(private readonly store: DiskStore) {}

  openCustomDocument(uri: vscode.Uri): vscode.CustomDocument {
    if (uri.scheme !== 'file') throw new UserError('Save the disk as a file to see its sectors.');
    return { uri, dispose: () => undefined };
  }

  async resolveCustomEditor(
    { uri }: vscode.CustomDocument,
    panel: vscode.WebviewPanel,
  ): Promise<void> {
    const disk = this.store.at(uri.fsPath);
    const page = new MapPage(this.store, disk, panel);
    panel.onDidDispose(() => page.dispose());
    // Other systems have .dsk files too.
    if (workspaceTrees().length === 0 && (await disk.summary()).refusal?.problem === 'not-a-disk') {
      void vscode.commands
        .executeCommand('vscode.openWith', uri, 'default')
        .then(() => void panel.dispose());
    }
  }
}

class MapPage {
  /** Undefined until the page listens, which it stops doing whenever it is hidden. */
  private map?: SectorMap;
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly store: DiskStore,
    private disk: KeptDisk,
    private readonly panel: vscode.WebviewPanel,
  ) {
    const { webview } = panel;
    loadPage(webview, 'sector-map', PAGE_BODY);
    this.subscriptions = [
      webview.onDidReceiveMessage((message: FromPage) => this.receive(message).catch(showError)),
      panel.onDidChangeViewState(() => {
        if (!panel.visible) this.map = undefined;
      }),
      store.onDidChange((changed) => {
        if (!this.map || changed.uri.toString() !== this.disk.uri.toString()) return;
        // A disk that was deleted and made again is a new object.
        this.disk = changed as KeptDisk;
        void this.draw();
      }),
      onFileWanted.event(() => this.selectWantedFile()),
    ];
  }

  dispose(): void {
    this.map = undefined;
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.kind === 'ready') return this.draw();
    if (message.kind === 'open') {
      await vscode.commands.executeCommand('vscode.open', uriOfFile(this.disk, message.file));
      return;
    }
    const { area: index, sector } = message;
    const area = this.map?.areas[index];
    const region = area && regionAt(area, sector);
    if (!region) return;
    const run = { start: area.start, count: area.count };
    const details = await this.store.worker.call(
      'inspectSector',
      this.disk.path,
      run,
      region,
      sector,
    );
    this.send({ kind: 'details', area: index, details });
  }

  private async draw(): Promise<void> {
    this.map = await this.store.worker
      .call('mapDisk', this.disk.path, kernelChoice())
      .catch((error: unknown) => ({ areas: [], findings: [], note: messageOf(error) }));
    this.send({ kind: 'map', map: this.map });
    this.selectWantedFile();
  }

  private selectWantedFile(): void {
    const file = wantedFiles.get(this.disk);
    if (file === undefined || !this.map) return;
    wantedFiles.delete(this.disk);
    this.send({ kind: 'select', file });
  }

  private send(message: ToPage): void {
    try {
      void this.panel.webview.postMessage(message);
    } catch {
      // The editor was closed while the disk was being read.
    }
  }
}
