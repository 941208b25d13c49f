import { FoldsparError, type Warning } from '../index.ts';
import { inFlags } from './advice.ts';

/** Controls other than a tab or a line feed, and the marks that reverse the direction of the text after them. */
const COMMANDS = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu;
const CONTROL_PICTURES = 0x2400;

/** Text that a terminal shows and does not obey. Each character keeps its width, so tables stay aligned. */
export function inert(text: string): string {
  return text.replace(COMMANDS, (control) =>
    control < ' ' ? String.fromCharCode(CONTROL_PICTURES + control.charCodeAt(0)) : '\ufffd',
  );
}

export function oneLine(message: string): string {
  return `foldspar: ${inert(message.trim().replaceAll('\n', ' '))}\n`;
}

export function fail(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(oneLine(inFlags(message)));
  process.exitCode = 1;
}

export function warn({ message }: Warning): void {
  process.stderr.write(oneLine(`warning: ${inFlags(message)}`));
}

export function usageError(message: string): FoldsparError {
  return new FoldsparError('INVALID_ARGUMENT', message);
}
