#!/usr/bin/env node
import { writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { CommanderError } from 'commander';
import { StreamcoverError, UsageError } from '../core/errors.js';
import { EXIT } from './exit-codes.js';
import { createProgram } from './program.js';

function report(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  // Anything else is a fault of the program, and the stack helps whoever reports it.
  const isExplained = error instanceof StreamcoverError;
  const text = error instanceof Error ? (isExplained ? error.message : error.stack) : String(error);
  process.stderr.write(`error: ${text}\n`);
  return error instanceof UsageError ? EXIT.usage : EXIT.failure;
}

function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

function failToWrite(error: NodeJS.ErrnoException): never {
  // A reader such as `head` has seen all it wants.
  if (error.code === 'EPIPE') process.exit();
  process.exit(report(new StreamcoverError(`cannot write the result: ${error.message}`)));
}

// To a file, Node writes each chunk once, and does not notice that a full disk took only a part of it.
const stdout: Writable = process.stdout;
if (!(stdout instanceof Socket)) {
  stdout._write = (chunk: Buffer, _encoding, done) => {
    try {
      writeFileSync(1, chunk);
    } catch (error) {
      failToWrite(error as NodeJS.ErrnoException);
    }
    done();
  };
}
stdout.on('error', failToWrite);
process.stderr.on('error', () => undefined);

try {
  await createProgram((code) => (process.exitCode = code)).parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

// A user's module or a half-closed connection must not keep a finished command alive.
await Promise.all([flush(process.stdout), flush(process.stderr)]);
process.exit();
