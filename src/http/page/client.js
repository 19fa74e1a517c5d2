const TOKEN_KEY = 'streamcover-token';
const TIMEOUT_MS = 8000;

export class LockedError extends Error {}

export const hasToken = () => sessionStorage.getItem(TOKEN_KEY) !== null;

/** Kept for this tab only, and never put in an address. A header cannot hold what a token cannot either. */
export const setToken = (token) => sessionStorage.setItem(TOKEN_KEY, token.trim().replace(/[^!-~]/g, '?'));

/** Paths are relative, so that the page works behind a proxy's prefix. */
export async function get(path, query = {}) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, {
    headers: hasToken() ? { authorization: `Bearer ${sessionStorage.getItem(TOKEN_KEY)}` } : {},
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (response.status === 401) throw new LockedError();
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const getJson = async (path, query) => (await get(path, query)).json();
