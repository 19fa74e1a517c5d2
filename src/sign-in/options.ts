import { z } from 'zod';

type Section = Readonly<Record<string, unknown>>;

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export const optionalText = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().min(1).optional().describe(description);

/** Whether a setting is given, in place or as `<name>File`. */
export const isGiven = (section: Section, name: string): boolean =>
  (section[name] ?? section[`${name}File`]) !== undefined;

export function checkOneSource(names: readonly string[], section: Section, context: z.RefinementCtx): void {
  for (const name of names) {
    if (section[name] !== undefined && section[`${name}File`] !== undefined) {
      context.addIssue({ code: 'custom', path: [name], message: `give ${name} or ${name}File, not both` });
    }
  }
}

const tokenUrl = z.url({ protocol: /^https?$/, error: 'must be an https:// address', abort: true }).refine((text) => {
  const { protocol, hostname } = new URL(text);
  return protocol === 'https:' || LOOPBACK.test(hostname);
}, 'must be an https:// address, since the secret is sent there; http:// will do only on loopback');

// RFC 7628 allows no other characters.
const extensions = z.record(
  z.string().regex(/^(?!auth$)[A-Za-z]+$/),
  z.string().regex(/^[ -~]+$/, 'must be printable ASCII'),
  { error: (issue) => (issue.code === 'invalid_key' ? 'must be named with letters only, and not auth' : undefined) },
);

/** OAuth's client credentials grant, as the brokers' and the registry's sections both take it. */
export const oauthKeys = {
  tokenUrl: tokenUrl.optional().describe("The identity provider's token endpoint."),
  clientId: optionalText('The OAuth client to sign in as.'),
  clientIdFile: optionalText('A file that holds `clientId`.'),
  clientSecret: optionalText("The client's secret. Prefer `clientSecretFile` or the environment."),
  clientSecretFile: optionalText('A file that holds `clientSecret`.'),
  scope: optionalText('The scopes to ask for, with spaces between them.'),
  audience: optionalText('The audience to ask for, if the provider needs one.'),
  extensions: extensions.optional().describe("Sent with the token, such as Confluent Cloud's logicalCluster."),
  tokenCa: optionalText("PEM certificates of the authorities to trust at `tokenUrl`, in place of Node's own list."),
  tokenCaFile: optionalText('A file that holds `tokenCa`.'),
};

export type OAuthOptions = z.output<z.ZodObject<typeof oauthKeys>>;

export function checkOAuth(section: OAuthOptions, context: z.RefinementCtx): void {
  checkOneSource(['clientId', 'clientSecret', 'tokenCa'], section, context);
  for (const name of ['tokenUrl', 'clientId', 'clientSecret'].filter((key) => !isGiven(section, key))) {
    const message = `OAuth needs ${name}${name === 'tokenUrl' ? '' : ` or ${name}File`}`;
    context.addIssue({ code: 'custom', path: [name], message });
  }
}
