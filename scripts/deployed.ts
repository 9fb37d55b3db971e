/** Whether wrangler's output file tells of a new version. It exits with 0 when the user declines, too. */
export function wasDeployed(output: string): boolean {
  return output
    .split("\n")
    .filter((line) => line.trim() !== "")
    .map((line) => JSON.parse(line) as { type?: string; version_id?: string | null })
    .some(({ type, version_id }) => type === "deploy" && Boolean(version_id));
}
