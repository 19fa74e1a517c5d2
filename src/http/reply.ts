export interface Reply {
  readonly status: number;
  readonly type: string;
  /** An iterable is sent piece by piece, as fast as the client reads. */
  readonly body: string | Buffer | Iterable<string>;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Route {
  /** `data` shows users' ids. `page` is the page's own files, which must load before it can ask for a token. */
  readonly kind: 'open' | 'page' | 'data';
  answer(query: URLSearchParams): Reply | Promise<Reply>;
}

/** By path. */
export type Routes = Record<string, Route>;

export const JSON_TYPE = 'application/json; charset=utf-8';

export function text(status: number, line: string, headers?: Reply['headers']): Reply {
  return { status, type: 'text/plain; charset=utf-8', body: `${line}\n`, headers };
}

export function json(value: unknown): Reply {
  return { status: 200, type: JSON_TYPE, body: JSON.stringify(value) };
}
