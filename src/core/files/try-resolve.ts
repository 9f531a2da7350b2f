/** The file that `require(name)` would load from a folder, if there is one. */
export function tryResolve(name: string, directory: string): string | undefined {
  try {
    return require.resolve(name, { paths: [directory] });
  } catch {
    return undefined;
  }
}
