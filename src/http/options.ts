import { z } from 'zod';

const MIN_TOKEN_LENGTH = 16;

export const tokenSchema = z
  .string()
  .min(MIN_TOKEN_LENGTH, `a token needs at least ${MIN_TOKEN_LENGTH} characters`)
  .regex(/^[!-~]*$/, 'a token holds only printable ASCII characters, and no spaces');

/** The `http` section of the configuration. */
export const httpOptionsSchema = z
  .strictObject({
    host: z.string().min(1).default('127.0.0.1').describe('The address to listen on; 0.0.0.0 for every interface.'),
    port: z.int().min(0).max(65_535).default(9464).describe('The port to listen on; 0 takes a free one and logs it.'),
    page: z.boolean().default(true).describe('Serve the live page and /solutions, which show the ids of elements.'),
    token: tokenSchema
      .optional()
      .describe('A secret that the live page and /solutions ask of every client, wherever it connects from.'),
    tokenFile: z.string().min(1).optional().describe('A file that holds the token.'),
    allowRemote: z
      .boolean()
      .default(false)
      .describe('With no token, show the live page and /solutions to clients on other machines too.'),
    allowedHosts: z
      .array(z.string().regex(/^[\w.-]+$/, 'give a host name alone, with no scheme, port or path'))
      .default([])
      .describe('With no token, the names besides localhost under which the live page and /solutions answer.'),
    maxGroupLabels: z
      .int()
      .min(0)
      .max(10_000)
      .default(50)
      .describe('How many groups get metric series of their own on each member. The rest are summed into one.'),
  })
  .refine(({ token, tokenFile }) => token === undefined || tokenFile === undefined, {
    path: ['tokenFile'],
    message: 'give either token or tokenFile',
  })
  .describe('Metrics, probes, /solutions and the live page.');

export type HttpOptions = z.output<typeof httpOptionsSchema>;
