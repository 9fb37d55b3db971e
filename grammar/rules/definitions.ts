import type { DefiningVerb } from "../definition-tree.ts";
import { beginsSchemaElement } from "../statement-starts.ts";
import type { Statement } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K } from "../tokens.ts";
import { NONE, type Rule } from "./base.ts";
import { ModuleRules } from "./modules.ts";

/** CREATE and ALTER of anything. Synonyms, types and schemas are read here, and what holds no column is passed over. */
export abstract class DefinitionRules extends ModuleRules {
  protected abstract readonly statement: Rule<Statement>;

  protected readonly definition: Rule<Statement> = this.rule("definition", () => {
    const first = this.oneOf(1, K.CREATE, K.ALTER);
    const either = this.OPTION(() => [this.take(K.OR), this.take(K.ALTER)]) !== undefined;
    const creates = first.tokenType === K.CREATE;
    const ARGS: [DefiningVerb] = [either ? "create or alter" : creates ? "create" : "alter"];
    const atView = (): boolean => this.at(K.VIEW) || (creates && this.atWord(/^materialized$/));
    const statement = this.choose<Statement>(0, [
      { GATE: () => creates && (this.at(K.TABLE) || this.at(K.TABLE, 2)), ALT: () => this.SUBRULE(this.createTable) },
      { GATE: () => !creates, ALT: () => this.SUBRULE(this.alterTable) },
      { GATE: () => creates && this.atIndex(1), ALT: () => this.SUBRULE(this.createIndex) },
      { GATE: atView, ALT: () => this.SUBRULE(this.view, { ARGS }) },
      { GATE: () => this.atWord(/^(function|aggregate)$/), ALT: () => this.SUBRULE(this.functionDefinition, { ARGS }) },
      { GATE: () => this.atWord(/^(proc|procedure|trigger)$/), ALT: () => this.SUBRULE(this.routine, { ARGS }) },
      { GATE: () => this.at(K.SYNONYM), ALT: () => this.SUBRULE(this.synonym) },
      { GATE: () => this.at(K.TYPE), ALT: () => this.SUBRULE(this.typeDefinition) },
      { GATE: () => creates && this.atWord(/^schema$/), ALT: () => this.SUBRULE(this.schemaDefinition) },
      { GATE: () => this.atWord(/^schema$/) && this.atWord(/^transfer$/, 3), ALT: () => this.SUBRULE(this.transfer) },
      this.alternative(T.Anything, () => {
        this.SUBRULE(this.remainder);
        return this.other(first);
      }),
    ]);
    return { ...statement, start: first.start };
  });

  private readonly synonym: Rule<Statement> = this.rule("synonym", () => {
    const { start } = this.take(K.SYNONYM);
    const path = this.SUBRULE(this.path);
    this.take(K.FOR);
    const target = this.SUBRULE1(this.path);
    return { kind: "create-synonym", start, end: this.end, path, target };
  });

  private readonly typeDefinition: Rule<Statement> = this.rule("typeDefinition", () => {
    const { start } = this.take(K.TYPE);
    const path = this.SUBRULE(this.path);
    const base = this.clause(0, K.FROM, () => this.SUBRULE(this.dataType));
    const columns = this.clause(1, K.AS, () => {
      this.take(K.TABLE);
      return this.SUBRULE(this.tableBody).columns;
    });
    this.SUBRULE(this.remainder);
    return { kind: "create-type", start, end: this.end, path, base, columns };
  });

  private readonly schemaDefinition: Rule<Statement> = this.rule("schemaDefinition", () => {
    const { start } = this.take(T.Name);
    // Without a name of its own, the schema takes its owner's.
    this.when(0, this.atWord(/^authorization$/), () => this.take(T.Name, 1));
    const name = this.take(T.Name, 2);
    this.when(1, this.atWord(/^authorization$/), () => [this.take(T.Name, 3), this.take(T.Name, 4)]);
    const body: Statement[] = [];
    this.MANY({ GATE: () => beginsSchemaElement(this.peeker), DEF: () => body.push(this.SUBRULE(this.statement)) });
    return { kind: "create-schema", start, end: this.end, name, body };
  });

  private readonly transfer: Rule<Statement> = this.rule("transfer", () => {
    const word = this.take(T.Name);
    const schema = this.take(T.Name, 1);
    this.take(T.Name, 2);
    const classed = [2, 4].some((distance) => this.at(T.DoubleColon, distance));
    const words = this.passOver(() => classed && !this.at(T.DoubleColon, 0));
    const path = this.SUBRULE(this.path);
    const what = words[0]?.key ?? "object";
    if (what !== "object" && what !== "type")
      return { kind: "other", start: word.start, end: this.end, verb: "alter", variables: NONE };
    return { kind: "transfer", start: word.start, end: this.end, path, ofType: what === "type", schema };
  });
}
