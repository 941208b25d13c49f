// Tells the advice in a message, and in the source that messages are made from.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { optionNamesOf } from '../../../src/io/options.ts';

/** A clause that starts with any other word is taken for advice, so a new verb cannot slip by. */
const NOT_COMMANDS = new Set(
  `a an and another as back basic came character column columns compressed compression each expected feather field finishing fit 
  for has have if indices is it its line may more no one options positions schema several standard string such text the there this unknown
  unpacks values was writing`.split(/\s+/),
);

const OPTION = `(?:${[...optionNamesOf('read.csv'), 'path', 'kernels'].join('|')})`;
const BREAK = new RegExp(`[.;?] |(?<!\\b${OPTION}|\\{ \\w+): |, (?:or|so) | or (?=${OPTION}: |--)`);
const CONDITION = /^(?:otherwise |(?:if|to|for) [^,]*, )/i;
const NAMES_OPTION = new RegExp(
  `^(?:${OPTION}: |--[a-z-]+ )(?!.*(?:left out|is not|does not|needs|draws|cannot|writes))`,
);
/** Strings that start with a verb, or seem to, and give no advice. */
const NOT_ADVICE = ['query hints', 'put the day and the month in different orders'];
/** What a template has in place of a value. */
const HOLE = '…';

/** Each clause that tells the reader to do something, in order. */
export function clausesOfAdvice(message: string): string[] {
  return message
    .replace(/(?<!')"(?:[^"\\]|\\.)*"/g, HOLE)
    .split(BREAK)
    .map((clause) => clause.replace(CONDITION, ''))
    .filter((clause) => {
      const word = /^([A-Za-z][a-z]*) \S/.exec(clause)?.[1].toLowerCase();
      return word === undefined ? NAMES_OPTION.test(clause) : !NOT_COMMANDS.has(word);
    });
}

const HELP = /(?:[oO]ption|optionsGroup|description|argument|addHelpText)$/;

function isHelp({ parent }: ts.Node): boolean {
  if (ts.isVariableDeclaration(parent)) return parent.name.getText() === 'EXAMPLES';
  return (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && HELP.test(parent.expression.getText());
}

function partsOf(node: ts.Node): string[] | undefined {
  if (ts.isStringLiteralLike(node)) return [node.text];
  return ts.isTemplateExpression(node)
    ? [node.head, ...node.templateSpans.map((span) => span.literal)].map(({ text }) => text)
    : undefined;
}

/** Every string and template of the readers and the command that has advice, and a pattern for what it may give. */
export function adviceInSource(): { place: string; pattern: RegExp }[] {
  const paths = ['src/io', 'src/cli']
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith('.ts') && !path.startsWith(join('src/io/write')));
  return paths.flatMap((path) => {
    const found: { place: string; pattern: RegExp }[] = [];
    const visit = (node: ts.Node): void => {
      const parts = partsOf(node);
      if (parts && !isHelp(node) && !NOT_ADVICE.includes(parts[0]) && clausesOfAdvice(parts.join(HOLE)).length > 0) {
        const pattern = new RegExp(parts.map((part) => part.replace(/[^\w ]/g, '\\$&')).join('.*'));
        found.push({ place: `${path}: ${parts.join(HOLE)}`, pattern });
      }
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true));
    return found;
  });
}
