import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { UsageError } from '../core/errors.js';

/** Reads the settings of one section that are given either in place or as `<name>File`. */
export class Secrets {
  /** `place` is the section's dotted path, for messages. */
  constructor(
    private readonly place: string,
    private readonly section: Readonly<Record<string, unknown>>,
  ) {}

  text(name: string, { mayBeEmpty = false } = {}): string | undefined {
    const path = this.section[`${name}File`] as string | undefined;
    if (path === undefined) return this.section[name] as string | undefined;
    let text: string;
    try {
      text = readFileSync(path, 'utf8');
    } catch (error) {
      // Not the path, in case the secret itself was put there by mistake.
      const { code } = error as NodeJS.ErrnoException;
      throw new UsageError(`cannot read the file that ${this.nameOf(name)} names (${code})`);
    }
    text = text.replace(/^\uFEFF|[\r\n]+$/g, '');
    if (text === '' && !mayBeEmpty) throw new UsageError(`${this.nameOf(name)}: ${path} is empty`);
    return text;
  }

  /** Node ignores a `ca` that it cannot parse, and then trusts nobody. */
  certificate(name: string): string | undefined {
    const pem = this.text(name);
    try {
      if (pem !== undefined) new X509Certificate(pem);
    } catch {
      throw new UsageError(`${this.nameOf(name)} holds no PEM certificate; convert a JKS, PKCS #12 or DER file first`);
    }
    return pem;
  }

  /** The setting as the user gave it. */
  nameOf(name: string): string {
    return `${this.place}.${name}${this.section[`${name}File`] === undefined ? '' : 'File'}`;
  }
}

/**
 * Calls `read` now, so that a fault shows at once, and again at each use, so that rotated files are used. While they
 * are unusable, as they can be in mid-rotation, it gives the last good result.
 */
export function rereading<T>(read: () => T): () => T {
  let latest = read();
  return () => {
    try {
      latest = read();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
    }
    return latest;
  };
}

/** A server's words, fit to log: on one line, short, and without the secrets that it may have echoed. */
export function withoutSecrets(text: string, secrets: readonly string[]): string {
  const hidden = secrets.reduce((rest, secret) => rest.replaceAll(secret, '…'), text);
  return hidden.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, 300);
}
