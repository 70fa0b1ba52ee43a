// Trims a search hit, so that the match shows in a line that has room for only a few words.

/** Characters before the match that still leave it in view. */
const LEAD = 16;

export function excerpt(text: string, words: string): string {
  const [word = ""] = words.toLowerCase().split(/\s+/);
  const match = text.toLowerCase().indexOf(word);
  if (match <= LEAD) return text;
  const space = text.indexOf(" ", match - LEAD);
  return `…${text.slice(space >= 0 && space < match ? space + 1 : match)}`;
}
