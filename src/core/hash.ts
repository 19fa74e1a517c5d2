/** FNV-1a, and then Murmur3's last step, since ids often differ only in their last digit. Saved state depends on it. */
export function hashOf(id: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** Stands for these rows in any order. It tells a changed file, and is no defence against a forged one. */
export function digestOfRows(rows: Iterable<unknown>): string {
  let [first, second] = [0, 0];
  for (const row of rows) {
    const text = JSON.stringify(row);
    first = (first + hashOf(text)) >>> 0;
    second = (second + hashOf(`${text.length}:${text}`)) >>> 0;
  }
  return [first, second].map((sum) => sum.toString(16).padStart(8, '0')).join('');
}
