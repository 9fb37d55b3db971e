import { LineSplitter } from "../input/lines.ts";
import type { Reader } from "../readers/entry.ts";
import type { JsonRecords } from "../readers/json-records.ts";
import { Unpacker } from "./packed.ts";

/** Reads what the queries of `autoparse capture` export. */
export function packedReader(json: JsonRecords): Reader {
  const splitter = new LineSplitter();
  const unpacker = new Unpacker();
  return (chunk, last) => {
    for (const line of splitter.split(chunk, last)) {
      const record = unpacker.read(line);
      if (record !== undefined) json.add(record);
    }
    if (last && unpacker.loss !== undefined) json.records.run.warnOfLoss(unpacker.loss);
  };
}
