// Finds the paths that break where letter case is ignored, and the names that Windows forbids.

/** The endings that an import may leave out, for Vite or TypeScript. */
const OPTIONAL_ENDING = /\.(d\.ts|m?[jt]s|[jt]sx|json)$/i;

// https://learn.microsoft.com/windows/win32/fileio/naming-a-file
const DEVICE_NAME = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i;
const FORBIDDEN_CHARACTER = /[<>:"\\|?*\p{Cc}]/u;
const FORBIDDEN_END = /[. ]$/;

/** One line for each fault. `files` are relative paths, with forward slashes. */
export function faultsOf(files) {
  const paths = [...new Set(files.flatMap(withFolders))];
  const sameName = clashes(paths, (path) => [path]);
  const sameImport = clashes(files, specifiersOf).filter(
    (group) => new Set(group.map(fold)).size > 1,
  );
  return [
    ...sameName.map((group) => `${group.join(" and ")} differ only in letter case. Rename one.`),
    ...sameImport.map(
      (group) => `One import can mean ${group.join(" or ")} where case is ignored. Rename one.`,
    ),
    ...paths.filter(isForbidden).map((path) => `Windows forbids the name of ${path}. Rename it.`),
  ];
}

function withFolders(file) {
  return file.split("/").map((_, index, names) => names.slice(0, index + 1).join("/"));
}

/** Every way in which an import can name the file. */
function specifiersOf(file) {
  const short = file.replace(OPTIONAL_ENDING, "");
  return short === file ? [file] : [file, short, short.replace(/\/index$/i, "")];
}

/** macOS also ignores how an accent is encoded. */
function fold(path) {
  return path.normalize("NFC").toLowerCase();
}

/** The groups of paths that share a name. */
function clashes(paths, namesOf) {
  const byName = new Map();
  for (const path of paths) {
    for (const name of namesOf(path).map(fold)) {
      byName.set(name, (byName.get(name) ?? new Set()).add(path));
    }
  }
  return [...byName.values()].filter(({ size }) => size > 1).map((group) => [...group]);
}

function isForbidden(path) {
  const name = path.slice(path.lastIndexOf("/") + 1);
  return [DEVICE_NAME, FORBIDDEN_CHARACTER, FORBIDDEN_END].some((rule) => rule.test(name));
}
