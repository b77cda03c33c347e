// The search for items, which both pages have.

/** @param {string} text */
function folded(text) {
  return text.normalize().toLowerCase().replace(/\s+/g, " ").trim();
}

/** The search for that very name. @param {string} name */
function exactSearch(name) {
  return `"${name.replace(/\s+/g, " ").replaceAll('"', '""')}"`;
}

/**
 * Reads a search: parts of names with commas between, or whole names in quotes.
 * A part that no name has is tried word by word, so that the commas may be left out.
 * @param {string} text
 * @param {string[]} names
 * @returns {{text: string, matches: boolean[]}[]} For each part, the items that it stands for.
 */
function searchTerms(text, names) {
  if (!text.trim()) return [];
  const all = names.map(folded);
  /** @param {string} part */
  const term = (part) => ({ text: part, matches: all.map((name) => name.includes(part)) });
  return [...text.matchAll(/\s*(?:"((?:[^"]|"")+)"|([^,]+))/g)].flatMap(([, quoted, plain]) => {
    const part = folded(quoted?.replaceAll('""', '"') ?? plain.replace(/^"/, ""));
    if (quoted) return [{ text: part, matches: all.map((name) => name === part) }];
    const byWord = part.split(" ").map(term);
    if (term(part).matches.includes(true) || byWord.some((word) => !word.matches.includes(true))) return part ? [term(part)] : [];
    return byWord;
  });
}

/** Whether each term stands for one of the items. @param {{matches: boolean[]}[]} terms @param {number[]} items */
function hasAll(terms, items) {
  return terms.every(({ matches }) => items.some((item) => matches[item]));
}
