import * as z from "zod/mini";
import { CONSTRAINT_KINDS } from "../grammar/definition-tree.ts";
import { Unpacker } from "../logs/captures/packed.ts";
import { InputError } from "../metadata/errors.ts";

// The records that `autoparse capture schema` exports. FOR JSON leaves out whatever is NULL, empty lists included.

const name = z.string().check(z.minLength(1));
const text = z.optional(z.string());
const flag = z.optional(z.boolean());
const id = z.int();

const sized = z.object({ type: text, max_length: z.int(), precision: z.int(), scale: z.int() });

const column = z.extend(sized, {
  name,
  is_nullable: flag,
  is_identity: flag,
  is_hidden: flag,
  is_sparse: flag,
  is_column_set: flag,
  is_rowguidcol: flag,
  generated_always_type: z.optional(z.int()),
  computed: text,
});

const object = z.object({
  record: z.literal("object"),
  id,
  /** As in sys.objects. */
  type: z.enum(["U", "ET", "V", "FN", "FS", "AF", "IF", "TF", "FT", "P", "PC", "TR", "TA", "SN", "SP"]),
  schema: name,
  name,
  columns: z.optional(z.array(column)),
  rows: z.optional(z.int().check(z.nonnegative())),
  history: z.optional(id),
  definition: text,
  uses_quoted_identifier: flag,
  returns: z.optional(z.array(sized)),
  parent: z.optional(id),
  is_instead_of_trigger: flag,
  is_disabled: flag,
  events: z.optional(z.array(z.object({ name }))),
  target_server: text,
  target_database: text,
  target_schema: text,
  target_name: text,
});

const constraint = z.object({
  record: z.literal("constraint"),
  parent: id,
  kind: z.enum(CONSTRAINT_KINDS),
  name: z.optional(name),
  columns: z.optional(z.array(z.object({ name, target: z.optional(name) }))),
  expression: text,
  target: z.optional(id),
});

const record = z.discriminatedUnion("record", [
  z.object({ record: z.literal("database"), name, sees_all: z.optional(z.int()) }),
  z.extend(sized, { record: z.literal("type"), schema: name, name, columns: z.optional(z.array(column)) }),
  object,
  constraint,
]);

export type ExportedType = z.infer<typeof sized>;
export type ExportedColumn = z.infer<typeof column>;
export type ExportedObject = z.infer<typeof object>;
export type ExportedConstraint = z.infer<typeof constraint>;
type ExportedRecord = z.infer<typeof record>;

const AGAIN = "Run the script of autoparse capture schema again, and save all of its result.";

/** The records of an export. A truncated export is refused, because its lost objects would seem not to exist. */
export function readExportedRecords(file: string, content: string): ExportedRecord[] {
  const unpacker = new Unpacker();
  const texts = content.split(/[\r\n]+/).flatMap((line) => unpacker.read(line) ?? []);
  if (unpacker.loss !== undefined) throw new InputError(`${file}: ${unpacker.loss} ${AGAIN}`);
  const records = texts.map((json, at) => {
    try {
      return record.parse(JSON.parse(json));
    } catch {
      throw new InputError(`${file}: record ${at + 1} of the export is cut off or damaged. ${AGAIN}`);
    }
  });
  if (records.filter((own) => own.record === "database").length > 1)
    throw new InputError(`${file} holds more than one export. A catalog is of one database.`);
  return records;
}
