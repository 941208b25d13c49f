// Small files, each standing for a kind that people really have, and what reading them must give.
import type { CsvReadOptions } from '../../src/io/index.ts';

export interface Case {
  readonly text: string;
  readonly options?: CsvReadOptions;
  /** What the first warning, or the error, must say. Without either, there must be none. */
  readonly warns?: RegExp;
  readonly fails?: RegExp;
  /** The values of `v` as the file is first read, and once the first advice has been followed. */
  readonly v?: readonly unknown[];
  readonly advised?: readonly unknown[];
  /** The warning that stays after the advice. */
  readonly thenWarns?: RegExp;
  /** Whether the first advice names no option. advice/ follows it. */
  readonly isProse?: true;
  readonly columns?: readonly string[];
  /** A clean row, many of which may be put before `at` to make the file large. Its `v` is 0, or among text `nil`. */
  readonly filler?: { readonly row: string; readonly at: string };
}

const DROPPED = /dropMalformed' left out 1 row/;

export const READ_RIGHT: Record<string, Case> = {
  'CR rows and a last LF': { text: 'k,v\ra,1\ra,2\rb,4\n', v: [1, 2, 4], filler: { row: 'f,0\r', at: 'a,2' } },
  'every line end': { text: 'k,v\na,1\rb,2\r\nc,3\n\rd,4\r', v: [1, 2, 3, 4], filler: { row: 'f,0\n', at: 'a,1' } },
  'one column with CRs': { text: 'v\n1\n2\r3\n4\n', v: [1, 2, 3, 4], filler: { row: '0\n', at: '2' } },
  'a CR inside a cell': { text: 'k,v,n\na,x\ry,1\nb,z,2\n', v: ['x\ry', 'z'] },
  'a CR inside a quoted last cell': { text: 'k,v\na,"x\ry"\nb, "y\rz"\n', v: ['x\ry', 'y\rz'] },
  'cells that start as a name does': { text: 'k,v\nk,v2\na,v\n', v: ['v2', 'v'] },
  'a header that starts with #': { text: '# id,k,v\nu1,red,\nu2,red,5\n', v: [null, 5], columns: ['# id', 'k', 'v'] },
  'one column with bars': { text: 'Film genres\nDrama|Crime\nComedy|Family\nDrama|Crime\n', columns: ['Film genres'] },
  'one column with spaces': { text: 'Product name\niPhone 12\nPixel 7\n', columns: ['Product name'] },
  'one column of times': { text: 'sent at\n2024-01-01 10:00\n2024-01-02 11:00\n', columns: ['sent at'] },
  'quotes after backslashes': {
    text: 'v,n\n"pipe 3\\" wide",2\n"say \\"hi\\", twice",3\n"c:\\\\",4\n',
    v: ['pipe 3" wide', 'say "hi", twice', 'c:\\'],
  },
  'a late backslash': { text: 'k,v\na,1\n"3\\"",2\n"b",3\n', v: [1, 2, 3], filler: { row: 'f,0\n', at: '"3' } },
  'a path that ends with a backslash': { text: 'v,n\n"c:\\",1\n"d:\\x\\",2\n', v: ['c:\\', 'd:\\x\\'] },
  "R's row names": { text: 'k\tv\nr1\ta\t1\nr2\ta\t2\n', v: [1, 2], columns: ['_c0', 'k', 'v'] },
  'a narrow preamble and years': {
    text: '"Source","Indicators",\n\n"Updated","2031-03-14",\n\n"Country","v","2029","2030",\n"A","1","10","",\n"B","2","20","3",\n',
    v: [1, 2],
    columns: ['2029', '2030', 'Country', 'v'],
  },
  'a padded preamble': {
    text: 'Account,Everyday,\nPeriod,March 2031,\n,,\nDate,Payee,v\n2031-03-14,Baker,-3.50\n2031-03-15,Grocer,-6.50\n',
    v: [-3.5, -6.5],
    filler: { row: '2031-01-01,f,0\n', at: '2031-03-15' },
  },
  'a long run of comments': { text: `${'# notes, more\n'.repeat(150)}k,v\na,1\n`, v: [1] },
  'aligned columns': {
    text: 'year  month     v\n2031      1   9.5\n 2031\t2  10.5  \n',
    v: [9.5, 10.5],
    filler: { row: '2030 1  0\n', at: ' 2031' },
  },
  'a header of two rows': {
    text: ',Sales,,Costs,\nv,Q1,Q2,Q1,Q2\n1,2,3,4,5\n',
    columns: ['v', 'Sales Q1', 'Sales Q2', 'Costs Q1', 'Costs Q2'],
    v: [1],
  },
  'a header of two rows, merged downwards': {
    text: 'v,Sales,,Costs,\n,Q1,Q2,Q1,Q2\n1,2,3,4,5\n',
    columns: ['v', 'Sales Q1', 'Sales Q2', 'Costs Q1', 'Costs Q2'],
    v: [1],
  },
  'a separator of several characters': { text: 'k§§v\n"a§§"§§1\nb§c§§2\n', options: { sep: '§§' }, v: [1, 2] },
  'another escape': { text: 'v\n"a^"b^^"\n', options: { escape: '^' }, v: ['a"b^'] },
  'codes among numbers': { text: 'k,v\na,10115\nb,01067\nc,80331\n', v: ['10115', '01067', '80331'] },
  'a category called Total': { text: 'k,v\nTotal,3\nmen,1\nTotal,5\n', v: [3, 1, 5] },
  'addresses of two lines': { text: 'v,to\n1,"1 Main St\nParis, France"\n', v: [1] },
  'one number among words': { text: 'k,v\na,3\nb,some\n', v: ['3', 'some'] },
  'years as names': { text: 'v,2030\n1,5\n2,6\n', v: [1, 2] },
};

export const READ_AND_WARN: Record<string, Case> = {
  'short rows': {
    text: 'k,v,note\na,1,late\na,2\nb,4\n',
    warns: /line 3, column 3 \(note\): the row has 2 cells.*1 more row/,
    v: [1, 2, 4],
    advised: [1],
    thenWarns: /left out 2 rows/,
    filler: { row: 'f,0,\n', at: 'a,2' },
  },
  'a last line of prose': {
    text: 'day,k,v\n2031-03-14,buy,10.50\n2031-03-15,buy,4.50\n** end of report **',
    warns: /line 4: "\*\* end of report \*\*" is not a row/,
    v: [10.5, 4.5],
    filler: { row: '2031-01-01,f,0\n', at: '2031-03-15' },
  },
  'a comment among the rows': {
    text: 'k,v\na,1\n# sensor "restarted\na,2\n',
    warns: /line 3: .*comment: '#'/,
    v: [1, 2],
    filler: { row: 'f,0\n', at: '# s' },
  },
  'a comment as wide as a row': {
    text: 'k,v\na,1\n# stopped, again\na,2\n',
    warns: /line 3.*comment: '#'/,
    v: ['1', ' again', '2'],
    advised: [1, 2],
  },
  'a row of totals': {
    text: 'k,v\nnorth,10\nsouth,5\nTotal,15\n\n',
    warns: /line 4: .*skipFooter: 1/,
    v: [10, 5, 15],
    advised: [10, 5],
    filler: { row: 'f,0\n', at: 'south' },
  },
  'totals without a label, and a source': {
    text: 'k,v\na,10\nb,5\n,15\n\nSource: us,\n',
    warns: /line 4: .*skipFooter: 3/,
    v: [10, 5, 15, null],
    advised: [10, 5],
  },
  'a row of units': {
    text: 'Readings\nk,v,w\n,degC,mm\na,9.5,1\na,21.5,2\n',
    warns: /line 3, column 2 \(v\): "degC".*skipAfterHeader: 1/,
    v: ['degC', '9.5', '21.5'],
    advised: [9.5, 21.5],
    filler: { row: 'f,0,0\n', at: 'a,21' },
  },
  'a failed formula': {
    text: 'k,v\na,9\na,#DIV/0!\na,10\n',
    warns: /line 3, column 2 \(v\): "#DIV\/0!"/,
    v: ['9', '#DIV/0!', '10'],
    advised: [9, null, 10],
    filler: { row: 'f,0\n', at: 'a,#' },
  },
  'two ways to say null': {
    text: 'k,v\na,9\na,..\na,x\na,10\n',
    warns: /line 3.*nullValue: \['\.\.', 'x'\]/,
    v: ['9', '..', 'x', '10'],
    advised: [9, null, null, 10],
    filler: { row: 'f,0\n', at: 'a,x' },
  },
  'a second table': {
    text: '# Site\n\nPage,v\n/a,900\n/b,80\n\nDay,v\n3/13/31,500\n3/14/31,480\n',
    warns: /line 7.*second table/,
    v: ['900', '80', 'v', '500', '480'],
    advised: [900, 80],
    filler: { row: '/f,0\n', at: '/b' },
  },
  'a repeated header': {
    text: 'k,v\na,1\nk,v\nb,2\n',
    warns: /line 3.*header is repeated/,
    v: ['1', 'v', '2'],
    advised: [1, 2],
    thenWarns: DROPPED,
    filler: { row: 'f,0\n', at: 'a,1' },
  },
  'a repeated header among text': {
    text: 'k,v\na,x\n\ufeffk,"v"\nb,y\n',
    warns: /line 3: the header is repeated/,
    v: ['x', 'v', 'y'],
    isProse: true,
    filler: { row: 'f,nil\n', at: 'a,x' },
  },
  'a repeated header with a blank name': {
    text: ',v,some note\na,x,p\n,v,some note\n',
    warns: /line 3: the header is repeated/,
    isProse: true,
  },
  'a lone CR before a line of one cell': {
    text: 'k,v\na,x\nb,y\rz\nc,w\n',
    warns: /line 3, column 2 \(v\): the line end in "y\\rz"/,
    v: ['x', 'y\rz', 'w'],
    isProse: true,
    filler: { row: 'f,nil\n', at: 'b,y' },
  },
  'a lone CR after a line of one cell': {
    text: 'k,v\na,1\nend\rb,2\n',
    warns: /line 3, column 1 \(k\): the line end in/,
    v: [1, 2],
    isProse: true,
    filler: { row: 'f,0\n', at: 'end' },
  },
  'a lone CR after a number': { text: 'k,v\na,1\nb,2\rend\nc,3\n', warns: /line 3.*the line end in/, isProse: true },
  'two stray quotes': {
    text: 'id\tk\tv\n1\t"Open road\t5\n2\tPlain\t6\n3\tRecord 12"\t7\n4\tLast\t8\n',
    warns: /line 2, column 2 \(k\): the quoted cell "Open road/,
    v: [7, 8],
    advised: [5, 6, 7, 8],
    filler: { row: '9\tf\t0\n', at: '1\t"' },
  },
  versions: {
    text: 'v,n\n3.1,1\n3.10,2\n3.9,4\n',
    warns: /line 3.*"3.10" and "3.1"/,
    v: [3.1, 3.1, 3.9],
    advised: ['3.1', '3.10', '3.9'],
    filler: { row: '0,1\n', at: '3.10' },
  },
  'a year of two digits': {
    text: 'k,v\n1,7/14/67\n2,8/20/85\n',
    warns: /line 2.*2067/,
    v: [new Date('2067-07-14'), new Date('1985-08-20')],
    advised: ['7/14/67', '8/20/85'],
  },
  'two decimal marks': { text: 'k;v\na;1.5\nb;2,5\n', warns: /line 3.*different decimal marks/, v: ['1.5', '2,5'] },
  'a title over text': { text: 'Our people\nk;v\nAl;Paris\nBo;Rome\n', warns: /line 2: .*title/, v: ['Paris', 'Rome'] },
  'no header': { text: 'a,1.5\nb,2.5\n', warns: /line 1: the header looks like a row.*header: false/ },
};

export const REFUSED: Record<string, Case> = {
  'a long row': {
    text: 'k,v\na,1\na,2,oops\nb,4\n',
    fails: /line 3, column 3: the row has 3 cells/,
    advised: [1, 4],
    thenWarns: DROPPED,
    filler: { row: 'f,0\n', at: 'a,2' },
  },
  'a last line that is cut': {
    text: 'k,v,n\na,1,x\nb,2',
    fails: /line 3.*cut short/,
    advised: [1],
    filler: { row: 'f,0,x\n', at: 'b,2' },
  },
  'a quote that never closes': {
    text: 'k,v\na,1\n"b,2\nc,3\n',
    fails: /line 3.*never closed/,
    advised: [1, 2, 3],
    filler: { row: 'f,0\n', at: '"b' },
  },
  'text after a quote': { text: 'k,v\n"a" b,1\nc,2\n', fails: /line 2.*closing quote/, advised: [1, 2] },
  'a title that could be a header': { text: 'People\nk,v\nAl,Paris\n', fails: /skipLines: 1/, advised: ['Paris'] },
  'one column with commas': {
    text: 'v\n1, High St\nFlat 2\nFlat 3, Low St\n',
    fails: /sep:/,
    advised: ['1, High St', 'Flat 2', 'Flat 3, Low St'],
  },
  'dates that could be either': {
    text: 'k,v\na,01/02/2031\n',
    fails: /line 2.*dateOrder/,
    advised: [new Date('2031-02-01')],
  },
  'a comma that could be either': { text: 'k,v\na,"1,234"\n', fails: /line 2.*decimal/, advised: [1234] },
  'a cell that does not fit schema': {
    text: 'k,v\na,1\nb,none\n',
    options: { schema: { v: 'integer' } },
    fails: /line 3.*"none" is not a valid integer/,
    advised: [1, null],
  },
};

/** Columns that stay text without a warning. The error of `sum` says how to get the total. */
export const SUMS: Record<string, { readonly text: string; readonly cell: string; readonly sum: number }> = {
  dollars: { text: 'k,v\na,$9.50\na,"$1,200.00"\na,-$5\na,($4.50)\n', cell: '$9.50', sum: 1200 },
  'whole dollars': { text: 'k,v\na,"$1,200"\na,$80\n', cell: '$1,200', sum: 1280 },
  euros: { text: 'k;v\na;9,50 €\na;1.200,00 €\n', cell: '9,50 €', sum: 1209.5 },
  percentages: { text: 'k,v\na,9.5%\n', cell: '9.5%', sum: 0.095 },
};

const TEXT = /'(?:[^'\\]|\\.)*'/.source;
const OPTION = `\\w+: (?:${TEXT}|\\d+|true|false|\\[(?:${TEXT}|, )+\\]|\\{[^}]+\\})`;

/** The options that a message first advises, read as the JavaScript that they are. */
export function adviceIn(message: string): CsvReadOptions {
  const [, options] = new RegExp(`[Pp]ass (${OPTION}(?: and ${OPTION})*)`).exec(message) ?? [];
  if (!options) throw new Error(`no advice in: ${message}`);
  return new Function(`return { ${options.replace(/ and (?=\w+: )/g, ', ')} }`)();
}
