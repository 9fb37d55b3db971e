export const MB = 1024 * 1024;

export const megabytes = (bytes: number): string => `${bytes / MB} MB`;

export const MAX_BODY_BYTES = 25 * MB;
export const MAX_UNZIPPED_BYTES = 250 * MB;

/** Without the token, a call with a larger body or a streamed answer comes under a stricter rate limit. */
export const LARGE_BODY_BYTES = 1 * MB;
/** A call that binds more columns than this is a large call too: a short `select *` may bind 500. */
export const LARGE_EFFORT = 200_000;

/** The share of an isolate's 128 MB for requests. The rest is for code, garbage and the entry being parsed. */
export const MEMORY_BUDGET = 88 * MB;

/** The most tokens in the entry that is being parsed. Ordinary SQL has about that many in 600 KB. */
export const MAX_TOKENS = 120_000;

/** An answer up to this size is buffered, so that its status and headers can describe all of it. */
export const BUFFERED_BYTES = 4 * MB;

/** In characters. Compiling a schema takes many times its length. */
export const MAX_SCHEMA_LENGTH = 4 * MB;

/** The size of a KV value. */
export const MAX_DOCUMENT_BYTES = 25 * MB;

/** How long an isolate uses a catalog before it asks KV whether that has changed. */
export const CATALOG_FRESH_SECONDS = 10;

export const DEFAULT_SHARE_DAYS = 30;
export const MAX_SHARE_DAYS = 3650;
