import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ProjectReflection } from "typedoc";
import ts from "typescript";

interface Example {
  readonly owner: string;
  readonly code: string;
}

function examplesOf(project: ProjectReflection): Example[] {
  return [...new Set([project, ...Object.values(project.reflections)])].flatMap(({ name, comment }) =>
    (comment?.getTags("@example") ?? []).map(({ content }) => {
      const code = /^```ts\n(.*)```$/s.exec(
        content.find(({ kind, text }) => kind === "code" && text.startsWith("```"))?.text ?? "",
      )?.[1];
      if (code === undefined) throw new Error(`An @example of ${name} has no ts code block.`);
      return { owner: name, code };
    }),
  );
}

/** Type-checks every `@example` against the built package, runs it, and compares its output with its closing comments. */
export function checkExamples(project: ProjectReflection, folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const examples = examplesOf(project).map((example, index) => ({
    ...example,
    file: join(folder, `${example.owner}-${index}.ts`),
  }));
  for (const { file, code } of examples) writeFileSync(file, code);

  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ["node"],
  };
  const host = ts.createCompilerHost(options);
  const files = examples.map(({ file }) => file);
  const problems = ts.getPreEmitDiagnostics(ts.createProgram(files, options, host));
  if (problems.length > 0) throw new Error(`An @example does not compile:\n${ts.formatDiagnostics(problems, host)}`);

  for (const { owner, file, code } of examples) {
    const promised = (/(^\/\/ .*\n)+(?![\s\S])/m.exec(code)?.[0] ?? "").replace(/^\/\/ /gm, "");
    const printed = execFileSync(process.execPath, [file], { encoding: "utf8", env: { NO_COLOR: "1" } });
    if (printed !== promised) throw new Error(`The @example of ${owner} promises\n${promised}but prints\n${printed}`);
  }
}
