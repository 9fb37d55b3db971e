import { fieldKey } from "../readers/entry.ts";
import type { EntryField, FieldChoices, FieldSource } from "./fields.ts";
import { FORMS, type Form, PLAIN } from "./forms.ts";
import { SniffedFile } from "./sniffing.ts";

/** A column that was found in the log, with its position and the log's spelling of its name. */
export interface PlacedField extends FieldSource {
  readonly at: number;
}

/** Which columns hold each field, for records that share one list of columns. */
export interface FieldLayout {
  readonly form: Form;
  readonly fields: Partial<Record<EntryField, readonly PlacedField[]>>;
}

/** The columns that may hold a field. One that the user added to a capture, such as `elapsed`, is preferred. */
function sourcesOf(form: Form, field: EntryField): readonly FieldSource[] {
  const own = form.fields[field];
  const plain = PLAIN.fields[field] ?? [];
  if (own === undefined || form === PLAIN) return plain;
  return field === "text" || field === "time"
    ? own
    : [...plain.filter(({ column }) => column !== own[0]?.column), ...own];
}

/** Infers the unit of a `--field` column, and whether it is a total, if the user did not say. */
function completed(choice: FieldSource, known: readonly FieldSource[]): FieldSource {
  const same = known.find(({ column }) => fieldKey(column) === fieldKey(choice.column));
  const spelt = /(ms|milliseconds)\W*$/i.test(choice.column)
    ? "ms"
    : /[_( ](us|µs)\W*$|microseconds/i.test(choice.column)
      ? "us"
      : "s";
  return {
    column: choice.column,
    unit: choice.unit ?? same?.unit ?? spelt,
    total: choice.total ?? same?.total ?? /^(total|sum)/i.test(choice.column),
  };
}

/** Maps columns to fields. The form is sniffed, unless the caller knows it already and passes it as `given`. */
export function layoutOf(columns: readonly string[], choices: FieldChoices, sample: string, given?: Form): FieldLayout {
  const sniffed = new SniffedFile(columns, sample);
  const { keys } = sniffed;
  const form = given ?? FORMS.find((candidate) => candidate.recognises?.(sniffed)) ?? PLAIN;
  const fields: FieldLayout["fields"] = {};
  const wanted = [...Object.keys(form.fields), ...Object.keys(PLAIN.fields), ...choices.keys()] as EntryField[];
  for (const field of new Set(wanted)) {
    const known = sourcesOf(form, field);
    const choice = choices.get(field);
    const sources = choice === undefined ? known : choice.column === "" ? [] : [completed(choice, known)];
    const placed = sources.flatMap((source) => {
      const at = keys.indexOf(fieldKey(source.column));
      return at < 0 ? [] : { ...source, column: columns[at] as string, at };
    });
    if (placed.length > 0) fields[field] = placed;
  }
  const event = fields.event === undefined && !choices.has("event") ? sniffed.eventColumn(form.events) : -1;
  if (event >= 0) fields.event = [{ column: columns[event] as string, at: event }];
  return { form, fields };
}

/** The columns that may hold the text, the likeliest first. */
export const textColumns = ({ fields }: FieldLayout): readonly PlacedField[] => [
  ...(fields.text ?? []),
  ...(fields.batch ?? []),
];
