const TEXT = /'(?:[^'\\]|\\.)*'/.source;
const VALUE = `${TEXT}|\\d+|true|false|\\[(?:${TEXT}|, )+\\]|\\{ (?:(?:\\w+|${TEXT}): ${TEXT}(?:, )?)+ \\}`;
/** A cell in double quotes, which stays as it is, or an option with its value, as the readers' advice spells one. */
const OPTION = new RegExp(`"(?:[^"\\\\]|\\\\.)*"|(?<=(?:[Pp]ass|or|and|with|\\.) )([a-z][A-Za-z]+): (${VALUE})`, 'g');

/** The library's advice that is no option with a value, and the same in the words of the command. */
const WORDINGS: readonly (readonly [RegExp, string])[] = [
  [/rename them with toDF.*/, 'name each key once, or give an aggregate a title, as in --agg rows=count'],
  [/guard it with F\.when and F\.size/, 'guard it with CASE WHEN and size'],
  [/guard it with F\.when/, 'write try_divide(a, b), which gives null there'],
  [/F\.tryToTimestamp(?= gives)/, 'try_to_timestamp'],
  [/name a table that was given/, "put a path in single quotes, as in FROM 'sales.csv'"],
  [/pass encoding,/, 'pass --encoding,'],
  [/pass mode: 'overwrite'/, 'pass --overwrite'],
  [/pass an array of its current files/, 'name its current files one by one'],
  [/use read\.(?=\w+$)/, 'pass --input-format '],
  [/(?<=pass its name as |leave it out of )(?=path$|columns$)/, '--'],
  [/: pass kernels: false to createContext/, ''],
];

/** The methods that the command calls, and their partitions, mean nothing to its user. */
const INTERNALS = /^(?:(?:read|write)\.\w+|showString|collect|limit): | \(partition \d+\)$/g;

/** A message of the library, with advice that can be followed in a shell. */
export function inFlags(message: string): string {
  const [, format, option] = /^read\.(\w+): unknown option "(\w+)"/.exec(message) ?? [];
  if (option) return `--${flagOf(option)} does not apply to ${format} input`;
  const plain = message.replace(INTERNALS, '');
  return optionsAsFlags(WORDINGS.reduce((text, [api, flags]) => text.replace(api, flags), plain));
}

/** Turns `pass skipFooter: 1` into `pass --skip-footer 1`, ready for a shell. */
export function optionsAsFlags(message: string): string {
  return message.replace(OPTION, (all, name: string | undefined, value: string) => {
    if (name === undefined) return all;
    const flag = flagOf(name);
    if (value === 'true' || value === 'false') return `--${value === 'true' ? '' : 'no-'}${flag}`;
    const items = (value.match(new RegExp(`${TEXT}|\\w+`, 'g')) ?? []).map(unquoted);
    const values = value[0] === '{' ? items.flatMap((item, i) => (i % 2 ? `${items[i - 1]}:${item}` : [])) : items;
    return values.map((text) => `--${flag} ${forShell(text)}`).join(' ');
  });
}

function flagOf(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

function unquoted(item: string): string {
  return item[0] === "'" ? item.slice(1, -1).replace(/\\(['\\])/g, '$1') : item;
}

function forShell(text: string): string {
  // A last comma or full stop would pass for the sentence's own.
  return /^[\w.:,/-]*\w$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
