const COLOURS = { layerio: "#1a7f5a", CPython: "#7d96b3" };
const [WIDTH, LABELS, BARS, ROW] = [720, 190, 450, 17];

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/**
 * An SVG bar chart of groups `[title, [[contender, milliseconds]]]`. Each group has its own scale.
 * @param {string} caption
 * @param {[string, [string, number][]][]} groups
 */
export function chart(caption, groups) {
  const parts = [`<text x="12" y="22">${escaped(caption)}</text>`];
  let y = 28;
  for (const [title, bars] of groups) {
    y += 24;
    parts.push(`<text x="12" y="${y}" font-weight="bold">${escaped(title)}</text>`);
    const longest = Math.max(...bars.map(([, ms]) => ms));
    for (const [name, ms] of bars) {
      const width = Math.round((BARS * ms) / longest);
      y += ROW;
      parts.push(
        `<text x="${LABELS - 8}" y="${y}" text-anchor="end">${escaped(name)}</text>`,
        `<rect x="${LABELS}" y="${y - 11}" width="${width}" height="13" fill="${COLOURS[name] ?? "#b8b8b8"}"/>`,
        `<text x="${LABELS + width + 6}" y="${y}">${ms.toFixed(0)} ms</text>`,
      );
    }
  }
  const size = `width="${WIDTH}" height="${y + 14}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12" fill="#222">\n<rect ${size} fill="#fff"/>\n${parts.join("\n")}\n</svg>\n`;
}
