const SERVICE = /^(?!(?:trace|debug|info|warn|warning|error|fatal) )([\w.-]{1,100}) +\|(?: |$)/i;
const POD = /^\[(pod\/\S{1,300})\] /;
/** A leading timestamp. .NET writes at most seven decimals, so one with nine is the container runtime's. */
const STAMP = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.(\d+))?(?:Z|[-+]\d\d:\d\d))(?: |$)/;

interface PrefixedLine {
  /** The container that wrote the line, or "". */
  readonly source: string;
  readonly time: string | undefined;
  readonly line: string;
}

/** Returns a function that strips the line prefixes of docker compose or kubectl, if the sample has them. */
export function prefixReaderFor(sample: readonly string[]): (line: string) => PrefixedLine {
  const mostly = (isSo: (line: string) => boolean): boolean => 2 * sample.filter(isSo).length > sample.length;
  const prefix = [SERVICE, POD].find((pattern) => mostly((line) => pattern.test(line)));
  const isStamped = mostly((line) => (STAMP.exec(prefix ? line.replace(prefix, "") : line)?.[2]?.length ?? 0) > 7);
  return (whole) => {
    const [name = "", source = ""] = prefix?.exec(whole) ?? [];
    const rest = whole.slice(name.length);
    const [stamp = "", time] = (isStamped ? STAMP.exec(rest) : null) ?? [];
    return { source, time, line: rest.slice(stamp.length) };
  };
}
