import type { Finding } from '../build-result';
import type { MissingTool } from '../toolchain';

type Host = Pick<NodeJS.Process, 'platform' | 'arch'>;

export function describeMissingTool(tool: MissingTool, host: Host = process): Finding {
  const remedy = installAdvice(host);
  return tool.missing === 'make'
    ? { kind: 'no-make', cause: 'This computer has no make, which builds Pintos.', remedy }
    : {
        kind: 'no-compiler',
        cause: `This computer has no compiler for 32-bit x86 ELF (the tree asks for ${tool.wanted}).`,
        remedy,
      };
}

function installAdvice({ platform, arch }: Host): string {
  if (platform === 'win32') {
    return (
      'Run "wsl --install", then "sudo apt install build-essential" inside it, ' +
      'and open the tree there with "WSL: Open Folder in WSL".'
    );
  }
  if (platform === 'darwin') {
    return 'Run "xcode-select --install" and "brew install i686-elf-gcc".';
  }
  const packages =
    arch === 'x64' || arch === 'ia32' ? 'build-essential' : 'make gcc-i686-linux-gnu';
  return `Run "sudo apt install ${packages}", or the same for your distribution.`;
}
