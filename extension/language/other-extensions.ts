// Where the student has a C extension already, it gets our flags and we start no second server.
import * as vscode from 'vscode';
import {
  type CppToolsApi,
  type CustomConfigurationProvider,
  getCppToolsApi,
  type SourceFileConfiguration,
  Version,
} from 'vscode-cpptools';
import type { CompileCommand } from '../../pintos/language/compile-commands';
import { writeDatabaseInTree } from '../../pintos/language/database-file';
import type { CServer, TreeFlags } from './c-server';

export function installedServer(ourId: string): CServer | undefined {
  if (vscode.extensions.getExtension('llvm-vs-code-extensions.vscode-clangd'))
    return clangdExtension;
  const engine = vscode.workspace.getConfiguration('C_Cpp').get('intelliSenseEngine', '');
  const hasCppTools =
    vscode.extensions.getExtension('ms-vscode.cpptools') && !/disabled/i.test(engine);
  return hasCppTools ? new CppTools(ourId) : undefined;
}

const clangdExtension: CServer = {
  async configure(flags): Promise<void> {
    for (const [root, commands] of flags) await writeDatabaseInTree(root, commands);
  },
  dispose(): void {},
};

function configurationOf({ arguments: words }: CompileCommand): SourceFileConfiguration {
  const after = (flag: string): string[] => words.filter((_, at) => words[at - 1] === flag);
  return {
    includePath: ['-I', '-iquote', '-isystem'].flatMap(after),
    forcedInclude: after('-include'),
    defines: words.filter((word) => word.startsWith('-D')).map((word) => word.slice(2)),
    intelliSenseMode: 'linux-gcc-x86',
    // No compiler is asked for its headers: Pintos has its own.
    compilerPath: '',
  };
}

class CppTools implements CServer {
  private commands = new Map<string, CompileCommand>();
  private api: CppToolsApi | undefined;
  private readonly provider: CustomConfigurationProvider;

  constructor(extensionId: string) {
    this.provider = {
      name: 'Pintos Lab',
      extensionId,
      canProvideConfiguration: async (uri) => this.commands.has(uri.fsPath),
      provideConfigurations: async (uris) =>
        uris.flatMap((uri) => {
          const command = this.commands.get(uri.fsPath);
          return command ? [{ uri, configuration: configurationOf(command) }] : [];
        }),
      canProvideBrowseConfiguration: async () => false,
      provideBrowseConfiguration: async () => null,
      canProvideBrowseConfigurationsPerFolder: async () => false,
      provideFolderBrowseConfiguration: async () => null,
      dispose: () => {},
    };
  }

  async configure(flags: TreeFlags): Promise<void> {
    this.commands = new Map([...flags.values()].flat().map((command) => [command.file, command]));
    if (this.api) return this.api.didChangeCustomConfiguration(this.provider);
    this.api = await getCppToolsApi(Version.v6);
    this.api?.registerCustomConfigurationProvider(this.provider);
    this.api?.notifyReady(this.provider);
  }

  dispose(): void {
    this.api?.dispose();
  }
}
