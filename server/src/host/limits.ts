/** The limits that keep faulty metadata from taking the server down. docs/safety.md explains each. */

const MEGABYTE = 1024 * 1024;

export const limits = {
  /** One metadata file, or one file that Python reads. */
  fileBytes: 64 * MEGABYTE,
  /** One expanded value. */
  valueCharacters: 16 * MEGABYTE,
  /** Variables that refer to variables. */
  referenceDepth: 150,
  /** Rounds of expansion over one text, as in `${${${A}}}`. */
  expansionRounds: 1000,
  /** Variables expanded for one read. Python that writes drops every expansion, so few lines can ask for billions. */
  expansionsPerRead: 50_000,
  includeDepth: 100,
  /** Files read for one recipe or configuration. */
  includedFiles: 20_000,
  /** Datastore writes and copies in one call into Python. */
  writesPerCall: 200_000,
  /** The text that those writes hold in all. */
  writtenCharacters: 128 * MEGABYTE,
  pythonMemoryBytes: 512 * MEGABYTE,
  /** What Python may write, in all, to its in-memory layer of files. */
  scratchBytes: 64 * MEGABYTE,
  /** One function or expression; then an exception is raised in it. */
  pythonCallMs: 5000,
  /** The import of a library, which may have to be compiled first. */
  importMs: 30_000,
  /** One function or expression that does not even notice that; then its worker is replaced. */
  hardStopMs: 10_000,
};
