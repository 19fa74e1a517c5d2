import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import type { OAuthOptions } from './options.js';
import { rereading, Secrets, withoutSecrets } from './secrets.js';
import { type IssuedToken, TokenError, type TokenIssuer } from './tokens.js';

/** For a token that does not say when it ends. */
const ASSUMED_LIFETIME_S = 300;
const BEARER_TOKEN = /^[!-~]+$/;
const CERTIFICATE_FAULT = /certificate|altnames/i;

interface Client {
  readonly id: string;
  readonly secret: string;
  readonly ca: string | undefined;
}

interface Proof {
  readonly headers?: Record<string, string>;
  readonly fields?: Record<string, string>;
}

interface Answer {
  readonly status: number;
  readonly body: Readonly<Record<string, unknown>>;
}

const base64 = (plain: string): string => Buffer.from(plain).toString('base64');

/** Providers take the secret in one of three ways: as Kafka's own clients send it, in the form, or as RFC 6749 asks. */
function proofsOf({ id, secret }: Client): Proof[] {
  const pairs = new Set([`${id}:${secret}`, `${encodeURIComponent(id)}:${encodeURIComponent(secret)}`]);
  const [plain, ...escaped] = [...pairs].map((pair) => ({ headers: { authorization: `Basic ${base64(pair)}` } }));
  return [plain!, { fields: { client_id: id, client_secret: secret } }, ...escaped];
}

function parseObject(json: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(json) as object) };
  } catch {
    return {};
  }
}

/** A broker goes by the `exp` claim of a JWT, whatever the provider's answer says. */
function lifetimeMs(token: string, expiresIn: unknown): number {
  const claims = parseObject(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString());
  const stated = [Number(expiresIn), Number(claims.exp) - Date.now() / 1000].filter((seconds) => seconds > 0);
  return 1000 * (stated.length > 0 ? Math.min(...stated) : ASSUMED_LIFETIME_S);
}

/** Gets tokens by OAuth's client credentials grant. It follows no redirect, which would take the secret elsewhere. */
export class ClientCredentials implements TokenIssuer {
  readonly name: string;
  private readonly url: URL;
  private readonly client: () => Client;
  /** The way of sending the secret that worked last, so that a provider logs no failed sign-in for each token. */
  private knownWay = 0;

  /** `place` is the dotted path of the options, for messages. */
  constructor(
    private readonly options: OAuthOptions,
    private readonly place: string,
  ) {
    this.url = new URL(options.tokenUrl!);
    this.name = `the token endpoint ${this.url.origin}${this.url.pathname}`;
    const secrets = new Secrets(place, options);
    this.client = rereading(() => ({
      id: secrets.text('clientId')!,
      secret: secrets.text('clientSecret')!,
      ca: secrets.certificate('tokenCa'),
    }));
  }

  async issue(signal: AbortSignal): Promise<IssuedToken> {
    const client = this.client();
    const proofs = proofsOf(client);
    let refusal: TokenError | undefined;
    for (const way of new Set([this.knownWay % proofs.length, ...proofs.keys()])) {
      const answer = await this.post(proofs[way]!, client, signal);
      const { access_token: value, expires_in: expiresIn } = answer.body;
      if (answer.status === 200 && typeof value === 'string' && BEARER_TOKEN.test(value)) {
        this.knownWay = way;
        return { value, lifetimeMs: lifetimeMs(value, expiresIn) };
      }
      const failure = this.explain(answer, client);
      if (!failure.isRefusal) throw failure;
      // A complaint about anything but the client, such as its scope, comes from the way that the provider takes.
      if (!refusal || /scope|grant|target|unauthorized_client/.test(String(answer.body.error))) refusal = failure;
    }
    throw refusal!;
  }

  private async post({ headers, fields }: Proof, { ca }: Client, signal: AbortSignal): Promise<Answer> {
    const { scope, audience } = this.options;
    const form = {
      grant_type: 'client_credentials',
      ...(scope && { scope }),
      ...(audience && { audience }),
      ...fields,
    };
    try {
      const request = (this.url.protocol === 'https:' ? https : http).request(this.url, {
        method: 'POST',
        headers: { ...headers, accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' },
        agent: false,
        ca,
        signal,
      });
      request.on('error', () => {}).end(new URLSearchParams(form).toString());
      const [response] = (await once(request, 'response')) as [IncomingMessage];
      return { status: response.statusCode!, body: parseObject(await text(response)) };
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      throw CERTIFICATE_FAULT.test(message)
        ? new TokenError(`${this.name} is not trusted (${message}); check ${this.place}.tokenCaFile`, true)
        : new TokenError(`cannot reach ${this.name}: ${message || code}`, false);
    }
  }

  private explain({ status, body }: Answer, client: Client): TokenError {
    const { secret } = client;
    const basics = proofsOf(client).flatMap(({ headers }) => Object.values(headers ?? {}));
    const words = [`status ${status}`, body.error, body.error_description].filter((part) => typeof part === 'string');
    const said = withoutSecrets(words.join(', '), [secret, encodeURIComponent(secret), ...basics]);
    if ([400, 401, 403].includes(status) && body.error !== 'temporarily_unavailable') {
      const advice = `check clientId, clientSecret and scope in ${this.place}`;
      return new TokenError(`${this.name} refused the client (${said}); ${advice}`, true);
    }
    // A proxy with no backend also says 404, so a wrong address cannot be told from an outage.
    const advice = status < 500 && status !== 429 ? `; check ${this.place}.tokenUrl` : '';
    return new TokenError(`${this.name} gave no token (${said})${advice}`, false);
  }
}
