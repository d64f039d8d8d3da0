// Shorter names for files. Two files never get the same one.

/**
 * Leave out the folder that the files share, which would only hide what tells them apart.
 *
 * @param {string[]} files
 * @returns {(file: string) => string}
 */
export function withoutSharedFolder(files) {
  const inFolders = files.filter((file) => /[/\\]/.test(file));
  let folder = inFolders[0]?.replace(/[^/\\]*$/, "") ?? "";
  while (!inFolders.every((file) => file.startsWith(folder))) {
    folder = folder.replace(/[^/\\]*[/\\]$/, "");
  }
  /** @param {string} file */
  const shortened = (file) => (file.startsWith(folder) ? file.slice(folder.length) : file);
  const areDistinct = new Set(files.map(shortened)).size === files.length;
  return areDistinct ? shortened : (file) => file;
}

/**
 * Keep of each path only as many of its last parts as it takes to tell it from all the others.
 *
 * @param {string[]} files
 * @returns {(file: string) => string}
 */
export function shortestEndings(files) {
  /** @type {Map<string, number>} */
  const sharers = new Map();
  for (const ending of files.flatMap(endings)) sharers.set(ending, (sharers.get(ending) ?? 0) + 1);
  return (file) => endings(file).find((ending) => sharers.get(ending) === 1) ?? file;
}

/**
 * The name alone, then with its folder, and so on up to the whole path.
 *
 * @param {string} file
 */
function endings(file) {
  const starts = [...file.matchAll(/[/\\]/g)].map((slash) => slash.index + 1);
  return [0, ...starts].reverse().map((start) => file.slice(start));
}
