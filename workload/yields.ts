/** A count that is large and round is more likely a server's limit than the query's answer. */
export const isQuestionable = (rows: number | undefined): boolean =>
  rows !== undefined && rows > 5000 && rows % 1000 === 0;
