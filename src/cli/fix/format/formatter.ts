/** From a file to a text that it could have. */
export type Texts = Map<string, string>;

/** One installed copy of a formatter. */
export interface Formatter {
  name: string;
  /** Equal for formatters that can take their files in one batch. */
  id: string;
  /** Each text as it would be in its file. One that the formatter ignores or fails on comes back as it is. */
  format(texts: Texts): Promise<{ texts: Texts; error?: string }>;
}
