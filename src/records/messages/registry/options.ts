import { z } from 'zod';
import { checkOAuth, checkOneSource, isGiven, oauthKeys } from '../../../sign-in/options.js';

export const registryOptionsSchema = z
  .strictObject({
    url: z
      .url({ protocol: /^https?$/, error: 'must be an http:// or https:// address' })
      .describe("The address of a registry that speaks Confluent's API."),
    username: z.string().min(1).optional().describe('The user name for basic auth.'),
    usernameFile: z.string().min(1).optional().describe('A file that holds the user name.'),
    password: z.string().optional().describe('The password for basic auth.'),
    passwordFile: z.string().min(1).optional().describe('A file that holds the password.'),
    ca: z.string().min(1).optional().describe("PEM certificates of the authorities to trust, in place of Node's list."),
    caFile: z.string().min(1).optional().describe('A file that holds those certificates.'),
    oauth: z.strictObject(oauthKeys).superRefine(checkOAuth).optional().describe('Sign in with OAuth.'),
    deadLetterIds: z
      .array(z.union([z.int(), z.guid().toLowerCase()], { error: 'must be a schema id or a GUID' }))
      .default([])
      .describe(
        'The ids or GUIDs of schemas that the registry cannot serve. Their records become dead letters instead of holding up the input.',
      ),
    timeoutMs: z.int().min(1).max(600_000).default(10_000).describe('How long one request to the registry may take.'),
  })
  .superRefine((options, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    checkOneSource(['username', 'password', 'ca'], options, context);
    const hasUsername = isGiven(options, 'username');
    const hasPassword = isGiven(options, 'password');
    if (hasUsername && options.oauth) refuse('oauth', 'give a username or oauth, not both');
    if (hasUsername && !hasPassword) refuse('password', 'a username needs a password or a passwordFile');
    if (hasPassword && !hasUsername) refuse('username', 'a password needs a username or a usernameFile');
  })
  .describe(
    'A schema registry is optional. With one, the input may be Avro or Protobuf, and solutions are written as Avro.',
  );

export type RegistryOptions = z.output<typeof registryOptionsSchema>;
