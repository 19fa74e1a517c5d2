import { AccessError, UnavailableError } from '../service/topics/log.js';
import { withoutSecrets } from '../sign-in/secrets.js';
import { type Token, TokenError, type Tokens } from '../sign-in/tokens.js';
import { ConnectionError, errorType, messageOf } from './errors.js';
import { Decoder, Encoder, type SaslStep, type TokenLogin } from './kafkajs.js';

/** How MSK turns a client away when it signs in too often, or when IAM itself is at fault. */
const PASSING_REFUSAL = /too many connects|internal error/i;

/** SASL OAUTHBEARER (RFC 7628), which carries both OAuth's tokens and those of AWS IAM. */
export class BearerLogin {
  /** `advice` says what to check when a broker refuses a token. */
  constructor(
    private readonly tokens: Tokens,
    private readonly extensions: Readonly<Record<string, string>>,
    private readonly advice: string,
  ) {}

  async token(): Promise<Token> {
    try {
      return await this.tokens.get();
    } catch (error) {
      if (!(error instanceof TokenError)) throw error;
      throw new (error.isRefusal ? AccessError : UnavailableError)(error.message);
    }
  }

  /** kafkajs's settings for one connection. `fail` is told why a sign-in failed, which kafkajs would reword. */
  at(address: string, fail: (error: Error) => void): TokenLogin {
    return {
      mechanism: 'oauthbearer',
      authenticationProvider: ({ saslAuthenticate }) => ({
        authenticate: () =>
          this.signIn(address, saslAuthenticate).catch((error: Error) => {
            fail(error);
            throw error;
          }),
      }),
    };
  }

  close(): void {
    this.tokens.close();
  }

  private async signIn(address: string, step: SaslStep): Promise<void> {
    const token = await this.token();
    const pairs = Object.entries({ auth: `Bearer ${token.value}`, ...this.extensions });
    const message = `n,,\x01${pairs.map(([key, value]) => `${key}=${value}\x01`).join('')}\x01`;
    // A refusal comes as an error code, or as a challenge that says why. kafkajs takes the challenge for consent.
    const refusal = await step({
      request: { encode: () => new Encoder().writeBytes(Buffer.from(message)).buffer },
      response: { decode: (bytes) => new Decoder(bytes).readBytes(), parse: (bytes) => bytes?.toString() ?? '' },
    }).catch((error: unknown) => {
      if (errorType(error) !== 'SASL_AUTHENTICATION_FAILED') throw error;
      return messageOf(error);
    });
    if (refusal === '') return;

    const cause = `broker ${address} refused the token (${withoutSecrets(refusal, [token.value])})`;
    if (PASSING_REFUSAL.test(refusal) || this.tokens.discard(token)) throw new ConnectionError(cause);
    throw new AccessError(`${cause}; ${this.advice}`);
  }
}
