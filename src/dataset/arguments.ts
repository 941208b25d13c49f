import { invalidArgument } from '../base/checks.ts';

export function expectText(operation: string, value: unknown, expected = 'a name'): string {
  if (typeof value === 'string') return value;
  throw invalidArgument(operation, expected, value);
}

export function chooseFrom<T>(operation: string, choices: Readonly<Record<string, T>>, choice: unknown): T {
  if (typeof choice === 'string' && Object.hasOwn(choices, choice)) return choices[choice];
  throw invalidArgument(operation, `one of ${Object.keys(choices).join(', ')}`, choice);
}
