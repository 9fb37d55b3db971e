import { LineSplitter } from "../input/lines.ts";
import type { Reader } from "../readers/entry.ts";
import type { JsonRecords } from "../readers/json-records.ts";
import { Unpacker } from "./packed.ts";

/** Reads what the queries of `autoparse capture` export. */
export class PackedReader implements Reader {
  private readonly splitter = new LineSplitter();
  private readonly unpacker = new Unpacker();
  private readonly json: JsonRecords;

  constructor(json: JsonRecords) {
    this.json = json;
  }

  push(chunk: string, last: boolean): void {
    for (const line of this.splitter.split(chunk, last)) {
      const record = this.unpacker.read(line);
      if (record !== undefined) this.json.add(record);
    }
    const { loss } = this.unpacker;
    if (last && loss !== undefined) this.json.records.run.warnOfLoss(loss);
  }
}
