const TOKEN_KEY = 'streamcover-token';
const TIMEOUT_MS = 8000;
/** For an answer with its map, which can be some megabytes. */
const LONG_TIMEOUT_MS = 120_000;

export class LockedError extends Error {}

export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;

/** Kept for this tab only, and never put in an address. A header cannot hold what a token cannot either. */
export const setToken = (token) => sessionStorage.setItem(TOKEN_KEY, token.trim().replace(/[^!-~]/g, '?'));

/** Paths are relative, so that the page works behind a proxy's prefix. */
export async function get(path, query = {}, timeoutMs = TIMEOUT_MS) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, {
    headers: hasToken() ? { authorization: `Bearer ${sessionStorage.getItem(TOKEN_KEY)}` } : {},
    signal: AbortSignal.timeout(timeoutMs),
  });
  if (response.status === 401) throw new LockedError();
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const getJson = async (...request) => (await get(...request)).json();

/** Something large, which loads beside the polling, and is sent only when it has changed. */
export class Resource {
  /** Undefined until it has come. */
  content;
  /** Why the last try to load it failed. */
  failure;
  /** The newer solution that the member was first seen to have, and when. */
  #due;
  #isLoading = false;

  constructor(path, query, onChange) {
    Object.assign(this, { path, query, onChange });
  }

  /** For how long it has lacked a solution that the member has, whose latest is `sequence`. */
  lateMs(sequence) {
    const held = this.content?.sequence;
    if (held >= sequence || held >= this.#due?.sequence) this.#due = undefined;
    if (held < sequence) this.#due ??= { sequence, since: Date.now() };
    return this.#due ? Date.now() - this.#due.since : 0;
  }

  async refresh() {
    if (this.#isLoading) return;
    this.#isLoading = true;
    const query = { ...this.query, have: this.content?.version ?? '' };
    try {
      const content = await getJson(this.path, query, LONG_TIMEOUT_MS);
      this.failure = undefined;
      if (content === null) return;
      this.content = content;
    } catch (error) {
      this.failure = error.message;
    } finally {
      this.#isLoading = false;
    }
    this.onChange();
  }
}
