// Decides who may read a disk: we, if its layout is the stock one, or else only the student's kernel.
import { DiskError } from './disk-error';
import { KernelFileSystem } from './kernel-file-system';
import { detectLayout, magicOffset } from './layout';
import { type DiskKernel, kernelsFor } from './nearby-kernel';
import { StockFileSystem } from './stock-file-system';
import { FREE_MAP_SECTOR, ROOT_DIR_SECTOR } from './stock-format';
import { isBlank, notADisk, type Volume } from './volume';

export type FileSystem = StockFileSystem | KernelFileSystem;

export interface KernelChoice {
  /** The build folder of the kernel that uses the disk. By default, one near the disk. */
  kernel?: string;
  /** Forbids booting any kernel, as in a workspace that is not trusted. */
  neverBoot?: boolean;
}

export class FileSystemChooser {
  private readonly kernels: DiskKernel[];

  constructor(
    private readonly volume: Volume,
    diskPath: string,
    private readonly choice: KernelChoice,
  ) {
    this.kernels = kernelsFor(diskPath, choice.kernel);
  }

  /** The kernel to run this disk with, if one is known. */
  get kernel(): DiskKernel | undefined {
    return this.kernels.find((kernel) => this.mayHaveWritten(kernel)) ?? this.kernels[0];
  }

  open(intent: 'read' | 'write'): FileSystem {
    const { image, name } = this.volume;
    const layout = detectLayout(image);
    const { kernel } = this;
    const changedKernel = kernel?.stock === false;
    if (layout === 'stock' && !changedKernel) return new StockFileSystem(image);
    if (layout === 'stock' && kernel && !this.mayHaveWritten(kernel)) {
      if (intent === 'read') return new StockFileSystem(image);
      throw this.mismatch(kernel);
    }
    if (layout === 'unformatted' || (layout === 'unknown' && !changedKernel)) {
      this.refuseForeignFile();
      const state = layout === 'unknown' ? 'holds no Pintos file system' : 'is unformatted';
      throw new DiskError('unformatted', `${name} ${state}. Format it first.`);
    }
    if (!kernel) throw this.needsKernel();
    if (!this.mayHaveWritten(kernel)) throw this.mismatch(kernel);
    return this.throughKernel(kernel);
  }

  /** In the layout of the disk's kernel, unless `stock` insists. */
  async format(stock: boolean): Promise<void> {
    const layout = detectLayout(this.volume.image);
    const { kernel } = this;
    if (layout === 'unformatted' || layout === 'unknown') this.refuseForeignFile();
    if (!stock && layout === 'changed' && !kernel) throw this.needsKernel();
    if (!stock && kernel && (kernel.stock === false || layout === 'changed')) {
      await this.throughKernel(kernel).format();
    } else {
      StockFileSystem.format(this.volume.image);
    }
  }

  /** Without a partition table, only a blank file can be told from somebody's document. */
  private refuseForeignFile(): void {
    const { image, name, partitioned } = this.volume;
    if (!partitioned && !isBlank(image)) {
      throw notADisk(name, 'it has neither a partition table nor a file system');
    }
  }

  private mayHaveWritten(kernel: DiskKernel): boolean {
    const { image } = this.volume;
    if (image.sectorCount <= ROOT_DIR_SECTOR || kernel.magicOffset === undefined) return true;
    const found = magicOffset(image, FREE_MAP_SECTOR) ?? magicOffset(image, ROOT_DIR_SECTOR);
    return found === undefined || found === kernel.magicOffset;
  }

  private throughKernel(kernel: DiskKernel): KernelFileSystem {
    if (this.choice.neverBoot) {
      throw new DiskError(
        'changed-layout',
        `Only your own kernel knows the layout of ${this.volume.name}. Trust this workspace to let it run.`,
      );
    }
    return new KernelFileSystem(this.volume.image, kernel);
  }

  private needsKernel(): DiskError {
    return new DiskError(
      'needs-kernel',
      `${this.volume.name} has a changed on-disk layout, which only the kernel that wrote it knows. ` +
        'Build that kernel and keep the disk in its tree.',
    );
  }

  private mismatch({ build }: DiskKernel): DiskError {
    return new DiskError(
      'other-layout',
      `${this.volume.name} was formatted with another inode layout than the kernel in ${build.folder} has. ` +
        'Format it again.',
    );
  }
}
