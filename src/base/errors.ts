/** What went wrong, in a form that programs can rely on. docs/errors.md explains each code. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'NOT_A_PAIR'
  | 'LENGTH_MISMATCH'
  | 'EMPTY_INPUT'
  | 'DETACHED_BUFFER'
  | 'TYPE_MISMATCH'
  | 'UNSUPPORTED_KEY'
  | 'UNCOPYABLE_ZERO'
  | 'UNKNOWN_COLUMN'
  | 'OVERFLOW'
  | 'DIVIDE_BY_ZERO'
  | 'LIMIT_EXCEEDED'
  | 'CALLBACK_FAILED'
  | 'OUT_OF_MEMORY'
  | 'KERNEL_FAILED'
  | 'CANCELLED'
  | 'CONTEXT_STOPPED'
  | 'CANNOT_TRAVEL'
  | 'WORKER_FAILED'
  | 'FILE_NOT_FOUND'
  | 'FILE_EXISTS'
  | 'MALFORMED_FILE'
  | 'AMBIGUOUS_FILE'
  | 'UNSUPPORTED_FORMAT'
  | 'IO_FAILED'
  | 'LOAD_FAILED';

/** Every error that Foldspar raises. When one of your functions threw, `cause` is what it threw. */
export class FoldsparError extends Error {
  override readonly name = 'FoldsparError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function callbackFailed(operation: string, cause: unknown): FoldsparError {
  const detail = cause instanceof Error ? cause.message : describeValue(cause);
  return new FoldsparError('CALLBACK_FAILED', `${operation}: your function threw: ${detail}`, { cause });
}

/** A short description of any value for a message. It runs none of the value's own methods. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  const name: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof name === 'string' && name !== '' && name !== 'Object' ? `an instance of ${name}` : 'an object';
}
