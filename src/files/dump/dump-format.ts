/**
 * A dump is NDJSON: a header, then a snapshot's parts, then an end, by which a reader knows that it
 * is whole. Users keep dumps, so every later release must read this format.
 */
export const DUMP_FORMAT = 1;
export const HEADER_TYPE = 'rowcast-dump';
export const END_TYPE = 'end';
