import type { Disk } from "./disk.ts";

const BLOCK_BYTES = 8192;
const MIB = 1024 * 1024;
export const BUFFER_MIB = 8;
const BUFFER_BLOCKS = (BUFFER_MIB * MIB) / BLOCK_BYTES;

/** Some executions that read the same columns, or the same groups of columns, given by position. */
export interface Scan {
  readonly reads: readonly number[];
  readonly executions: number;
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Prices full scans of one table. A group's width is the bytes of its row, with the key that each group carries. */
export class CostModel {
  readonly keyWidth: number;
  private readonly blocksForAByte: number;
  private readonly seekSeconds: number;
  private readonly blockSeconds: number;

  constructor(rows: number, keyWidth: number, { seek, bandwidth }: Disk) {
    this.keyWidth = keyWidth;
    this.blocksForAByte = rows / BLOCK_BYTES;
    this.seekSeconds = seek / 1000;
    this.blockSeconds = BLOCK_BYTES / (bandwidth * MIB);
  }

  /** The seconds to scan a group of this width, sharing the buffer with groups that are `total` wide in all. */
  seconds(width: number, total = width): number {
    const blocks = Math.ceil(width * this.blocksForAByte);
    const perBuffer = Math.floor((BUFFER_BLOCKS * width) / total) || 1;
    return this.seekSeconds * Math.ceil(blocks / perBuffer) + this.blockSeconds * blocks;
  }

  /** The seconds of all scans, given each group's width. A scan that needs no group reads the narrowest. */
  workload(widths: readonly number[], scans: readonly Scan[]): number {
    const narrowest = [widths.reduce((least, width) => Math.min(least, width))];
    return sum(
      scans.map(({ reads, executions }) => {
        const read = reads.length === 0 ? narrowest : reads.map((group) => widths[group] as number);
        const total = sum(read);
        return executions * sum(read.map((width) => this.seconds(width, total)));
      }),
    );
  }
}
