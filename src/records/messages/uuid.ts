/** The usual spelling of the UUID in the 16 bytes from `start`. */
export function uuidText(bytes: Buffer, start: number): string {
  return bytes.toString('hex', start, start + 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
