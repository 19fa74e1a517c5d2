import { StreamcoverError, UsageError } from '../core/errors.js';
import { AccessError, FencedError, RecordTooLargeError, UnavailableError } from '../service/topics/log.js';
import { createErrorFromCode } from './kafkajs.js';

/** Likely to pass within moments, as when a leader moves, so it is retried before the caller hears of it. */
export class TransientError extends UnavailableError {}

/** No answer came, so the request may or may not have taken effect. */
export class ConnectionError extends TransientError {}

const REMEDIES: [new (message: string, options?: ErrorOptions) => StreamcoverError, string[]][] = [
  [
    FencedError,
    [
      'ILLEGAL_GENERATION',
      'UNKNOWN_MEMBER_ID',
      'REBALANCE_IN_PROGRESS',
      'INVALID_PRODUCER_EPOCH',
      'PRODUCER_FENCED',
      'TRANSACTION_ABORTABLE',
      'INVALID_PRODUCER_ID_MAPPING',
      'INVALID_TXN_STATE',
      'TRANSACTION_COORDINATOR_FENCED',
      'UNKNOWN_PRODUCER_ID',
      'OUT_OF_ORDER_SEQUENCE_NUMBER',
      'DUPLICATE_SEQUENCE_NUMBER',
    ],
  ],
  [
    AccessError,
    [
      'TOPIC_AUTHORIZATION_FAILED',
      'GROUP_AUTHORIZATION_FAILED',
      'CLUSTER_AUTHORIZATION_FAILED',
      'TRANSACTIONAL_ID_AUTHORIZATION_FAILED',
    ],
  ],
  [RecordTooLargeError, ['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE']],
  [TransientError, ['BROKER_NOT_AVAILABLE', 'OPERATION_NOT_ATTEMPTED']],
  // A full group has room again once a member that has died times out.
  [UnavailableError, ['UNKNOWN', 'GROUP_MAX_SIZE_REACHED']],
  [
    UsageError,
    [
      'INVALID_TOPIC_EXCEPTION',
      'INVALID_GROUP_ID',
      'INVALID_SESSION_TIMEOUT',
      'INVALID_TRANSACTION_TIMEOUT',
      'INCONSISTENT_GROUP_PROTOCOL',
      'INVALID_PARTITIONS',
      'INVALID_REPLICATION_FACTOR',
      'INVALID_CONFIG',
      'POLICY_VIOLATION',
      'INVALID_REQUEST',
      'UNSUPPORTED_COMPRESSION_TYPE',
    ],
  ],
];

const EXPLANATIONS: Record<string, string> = {
  TOPIC_AUTHORIZATION_FAILED: "the topic's ACLs do not allow it",
  GROUP_AUTHORIZATION_FAILED: "the group's ACLs do not allow it",
  CLUSTER_AUTHORIZATION_FAILED: "the cluster's ACLs do not allow it",
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: "the transactional id's ACLs do not allow it",
  INVALID_PRODUCER_EPOCH: 'another member took over, or the transaction timed out',
  INVALID_SESSION_TIMEOUT:
    "kafka.sessionTimeoutMs is outside the broker's group.min.session.timeout.ms and group.max.session.timeout.ms",
  INVALID_TRANSACTION_TIMEOUT: "kafka.transactionTimeoutMs is above the broker's transaction.max.timeout.ms",
  INVALID_TIMESTAMP:
    "this machine's clock is further from the broker's than the topic's message.timestamp settings allow",
  UNSUPPORTED_COMPRESSION_TYPE: "the broker does not offer that codec; check kafka.compression and the topic's codec",
  INCONSISTENT_GROUP_PROTOCOL: 'another application uses this group; choose another applicationId',
};

interface ProtocolError extends Error {
  type: string;
  retriable: boolean;
}

function isProtocolError(error: unknown): error is ProtocolError {
  return error instanceof Error && 'type' in error && 'retriable' in error;
}

/** kafkajs's name for the error code that the broker sent, if it sent one. */
export function errorType(error: unknown): string | undefined {
  if (isProtocolError(error)) return error.type;
  return error instanceof Error ? errorType(error.cause) : undefined;
}

/** Gives an error of kafkajs the class that says its remedy. `action` completes "cannot …". */
export function translate(error: unknown, action: string, detail?: string | null): Error {
  if (error instanceof StreamcoverError) return error;
  if (isProtocolError(error)) {
    const Remedy =
      REMEDIES.find(([, types]) => types.includes(error.type))?.[0] ??
      (error.retriable ? TransientError : StreamcoverError);
    const reason = EXPLANATIONS[error.type] ?? detail ?? error.message;
    return new Remedy(`cannot ${action}: ${reason} (${error.type})`, { cause: error });
  }
  return new StreamcoverError(`cannot ${action}: ${messageOf(error)}`, { cause: error });
}

export function errorFromCode(code: number, action: string, detail?: string | null): Error {
  return translate(createErrorFromCode(code), action, detail);
}

export function messageOf(error: unknown): string {
  // Node reports a refusal by each address of a host as an AggregateError with no message.
  if (error instanceof AggregateError) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function closedError(): UnavailableError {
  return new UnavailableError('the Kafka client is closed');
}
