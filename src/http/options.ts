import { z } from 'zod';

const MIN_TOKEN_LENGTH = 16;

export const tokenSchema = z
  .string()
  .min(MIN_TOKEN_LENGTH, `a token needs at least ${MIN_TOKEN_LENGTH} characters`)
  .regex(/^[!-~]*$/, 'a token holds only printable ASCII characters, and no spaces');

/** The `http` section of the configuration. */
export const httpOptionsSchema = z
  .strictObject({
    host: z
      .string()
      .min(1)
      .default('127.0.0.1')
      .describe('The address to listen on. Use `0.0.0.0` for every interface.'),
    port: z
      .int()
      .min(0)
      .max(65_535)
      .default(9464)
      .describe('The port to listen on. With 0, a free port is taken and logged.'),
    page: z
      .boolean()
      .default(true)
      .describe('Whether to serve the live page and /solutions, which show the ids of elements.'),
    token: tokenSchema
      .optional()
      .describe('A secret that the live page and /solutions ask of every client, wherever it connects from.'),
    tokenFile: z.string().min(1).optional().describe('A file that holds the token.'),
    allowRemote: z
      .boolean()
      .default(false)
      .describe('Whether clients on other machines may see the live page and /solutions when no token is set.'),
    allowedHosts: z
      .array(z.string().regex(/^[\w.-]+$/, 'give a host name alone, with no scheme, port or path'))
      .default([])
      .describe(
        'The host names, besides localhost, under which the live page and /solutions answer when no token is set.',
      ),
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
  .describe('Each member runs an HTTP server for its metrics, its probes, /solutions and the live page.');

export type HttpOptions = z.output<typeof httpOptionsSchema>;
