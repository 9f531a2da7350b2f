/** The first group is set for a re-export. */
const NAMES_MODULE =
  /(?:(?:^|;)[ \t]*(?:(export)|import)\b[^'"`;=(]*?\bfrom|(?:^|;)[ \t]*import|\b(?:import|require)\s*\()\s*['"]([^'"\n]+)/gm;

/** The paths that a text seems to import, each with where its statement starts. It finds `import type`, and reads a .vue file. */
export const importsInText = (text: string): { source: string; isReexport: boolean; start: number }[] =>
  Array.from(text.matchAll(NAMES_MODULE), ({ 1: keyword, 2: source = '', index }) => ({
    source,
    isReexport: !!keyword,
    start: index,
  }));
