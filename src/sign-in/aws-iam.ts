import { UsageError } from '../core/errors.js';
import { withoutSecrets } from './secrets.js';
import { type IssuedToken, TokenError, type TokenIssuer } from './tokens.js';

const MSK_HOST = /\.kafka(?:-serverless)?\.([a-z\d-]+)\.amazonaws\.com(?:\.cn)?:/i;

/** The cluster's region need not be this process's, so the brokers' names come before the environment. */
export function mskRegion(brokers: readonly string[], env: NodeJS.ProcessEnv = process.env): string {
  const region = MSK_HOST.exec(brokers.join())?.[1]?.toLowerCase() || env.AWS_REGION || env.AWS_DEFAULT_REGION;
  if (!region) throw new UsageError("the brokers' names do not show their AWS region; set kafka.sasl.region");
  return region;
}

/** Signs tokens for Amazon MSK with the credentials that the AWS SDK finds: variables, a profile or a role. */
export class MskSigner implements TokenIssuer {
  readonly name = "AWS's signer";
  private hasSigned = false;

  constructor(private readonly region: string) {}

  async issue(): Promise<IssuedToken> {
    const { generateAuthToken } = await import('aws-msk-iam-sasl-signer-js');
    try {
      const { token, expiryTime } = await generateAuthToken({ region: this.region });
      this.hasSigned = true;
      return { value: token, lifetimeMs: expiryTime - Date.now() };
    } catch (error) {
      const reason = withoutSecrets((error as Error).message, []);
      // The SDK reports missing credentials and an outage of their source alike. Having had some tells them apart.
      throw new TokenError(`cannot get AWS credentials to sign in to MSK with: ${reason}`, !this.hasSigned);
    }
  }
}
