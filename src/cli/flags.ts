import { InvalidArgumentError } from 'commander';

/** Lets a flag be given more than once. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** The items of comma-separated lists. One that makes sense whole, as a name with a comma in it does, is not split. */
export function itemsOf(lists: readonly string[] = [], isWhole: (list: string) => boolean = () => false): string[] {
  return lists.flatMap((list) => (isWhole(list) ? [list] : list.split(',').map((item) => item.trim())));
}

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a whole number.');
}
