import { READ_AND_WARN, REFUSED, SUMS } from '../csv-cases.ts';
import type { Reading } from './doors.ts';
import { throughBothDoors, type Way } from './ways.ts';

const CASES = { ...READ_AND_WARN, ...REFUSED };
const DROPPED = /dropMalformed'? left out 1 row/;
const SUM = 'select sum(v) from t';
const YEAR = 'select year(v) from t';

const file = (text: string, options?: Reading['options'], query?: string): Reading => {
  return { files: { 'x.csv': text }, options, query };
};
const named = (name: string, query?: string): Reading => file(CASES[name].text, CASES[name].options, query);
const gives = (...values: unknown[]): Way => ({ gives: values });
const dropping = (...values: unknown[]): Way => ({ gives: values, warns: DROPPED });
const mended = (says: RegExp, text: string, ...values: unknown[]): Way => {
  return { says, files: { 'x.csv': text }, gives: values };
};

export const CSV = throughBothDoors({
  'short rows': [named('short rows', 'select v from t'), { gives: [1], warns: /left out 2 rows/ }],
  'a last line of prose': [named('a last line of prose'), gives(10.5, 4.5)],
  'a comment among the rows': [named('a comment among the rows'), gives(1, 2)],
  'a comment after dashes': [file('k,v\na,1\n-- note\nb,2\n'), gives(1, 2)],
  'a comment as wide as a row': [named('a comment as wide as a row'), gives(1, 2)],
  'a comment in quotes': [file('k,v\na,1\n"# stopped",again\nb,2\nc,3\n'), gives(1, null, 2, 3)],
  'a rule as wide as a row': [file('k,v\na,1\nb,2\n---,---\nc,3\n'), gives(1, 2, null, 3)],
  'a footer as wide as a row': [file('k,v\na,1\nb,2\n** end,of report\n'), gives(1, 2)],
  'prose among the rows': [
    file('k,v\na,1\nno reading\nb,2\n'),
    mended(/give it all its separators/, 'k,v\na,1\nno reading,\nb,2\n', 1, null, 2),
  ],
  'a row of totals': [named('a row of totals'), gives(10, 5), gives(10, 5, 15)],
  'a row of units': [named('a row of units', 'select v from t'), gives(9.5, 21.5)],
  'a failed formula': [named('a failed formula'), gives(9, null, 10)],
  'two ways to say null': [named('two ways to say null'), gives(9, null, null, 10)],
  'a null with a quote in it': [file("k,v\na,9\na,didn't\na,10\n"), gives(9, null, 10)],
  'digits that are not ASCII': [file('k,v\na,9\nb,１５\nc,10\n'), dropping(9, 10)],
  'a second table': [named('a second table'), gives(900, 80)],
  'a repeated header': [named('a repeated header'), dropping(1, 2)],
  'a repeated header among text': [
    named('a repeated header among text'),
    { says: /Filter it out/, query: "select * from t where v != 'v'", gives: ['x', 'y'], warns: /repeated/ },
  ],
  'a lone CR': [
    named('a lone CR before a line of one cell'),
    mended(/Quote the cell/, 'k,v\na,x\nb,"y\rz"\nc,w\n', 'x', 'y\rz', 'w'),
    { ...mended(/make the line end like/, 'k,v\na,x\nb,y\nz\nc,w\n', 'x', 'y', null, 'w'), warns: /has 1 cell/ },
  ],
  'two stray quotes': [named('two stray quotes'), gives(5, 6, 7, 8), gives(7, 8)],
  versions: [file('k,v\na,3.1\nb,3.10\n'), gives('3.1', '3.10')],
  'two decimal marks': [
    named('two decimal marks'),
    mended(/Mend one/, 'k;v\na;1,5\nb;2,5\n', 1.5, 2.5),
    gives('1.5', '2,5'),
  ],
  'a fraction beside a wide integer': [file('k,v\na,0.5\nb,9007199254740993\n'), gives(0.5, 2 ** 53)],
  'a title over text': [file('Our people\nAl,Paris\nBo,Rome\n'), gives('Rome'), gives('Al,Paris', 'Bo,Rome')],
  'no header': [named('no header'), gives(1.5, 2.5), gives(2.5)],
  'a name too few': [file('k,v\nr1,a,1\nr2,b,2\n'), gives(1, 2)],
  'a long row': [named('a long row'), mended(/Quote a cell/, 'k,v\na,1\n"a,2",3\n', 1, 3), dropping(1, 4)],
  'rows that are all longer than the header': [file('k\n1,2\n3,4\n5,6\n'), gives(2, 4, 6), gives(1.2, 3.4, 5.6)],
  'a last line that is cut': [named('a last line that is cut'), gives('x')],
  'an only row that is cut': [file('k,v,n\nb,2'), dropping()],
  'text after a quote': [
    file('v\n"a" b\nc\n'),
    mended(/Double a quote/, 'v\n"""a"" b"\nc\n', '"a" b', 'c'),
    gives('"a" b', 'c'),
    dropping('c'),
  ],
  'text after a quote in the header': [file('"k" x,v\na,1\n'), gives(1)],
  'a title that could be a header': [named('a title that could be a header'), gives('Paris'), gives('k,v', 'Al,Paris')],
  'dates that could be either': [
    file('n,v\n7,01/02/2031\n'),
    gives('2031-02-01'),
    gives('2031-01-02'),
    gives('01/02/2031'),
    { says: /leave it out of (--)?columns/, options: { columns: ['n'] }, gives: [7] },
  ],
  'a comma that could be either': [file('v\n"1,234"\n'), gives(1234), gives(1.234), gives('1,234')],
  'a decimal comma among commas': [file('v\n"1,5"\n'), gives(1.5), gives('1,5'), gives('1,5')],
  'a word that does not fit schema': [named('a cell that does not fit schema'), gives(1, null), dropping(1)],
  'a number that does not fit schema': [
    file('k,v\na,1\nb,2.5\n', { schema: { v: 'integer' } }),
    mended(/Mend it/, 'k,v\na,1\nb,2\n', 1, 2),
    dropping(1),
  ],
  'compact dates': [file('k,v\na,20310314\n', { schema: { v: 'date' } }), gives('2031-03-14')],
  'compact times': [
    file('k,v\na,20310314120000\n', { schema: { v: 'timestamp' } }, 'select hour(v) from t'),
    gives(12),
  ],
  'the year of compact dates': [file('k,v\na,20310314\n', {}, YEAR), gives(2031)],
  'a cell that does not fit dateFormat': [
    file('k,v\na,20310314\nb,20310315\nc,7\n', { dateFormat: 'yyyyMMdd' }),
    dropping('2031-03-14', '2031-03-15'),
  ],
  'the sum of amounts': [file(SUMS.dollars.text, {}, SUM), gives(SUMS.dollars.sum)],
  'the sum of numbers with words': [
    file('k,v\na,3 apples\nb,4 pears\n', {}, SUM),
    {
      says: /regexp_extract, and cast/,
      query: "select sum(cast(regexp_extract(v, '([0-9]+)') as int)) from t",
      gives: [7],
    },
  ],
  'a renamed column': [
    { files: { '1.csv': 'k,cost\na,1\n', '2.csv': 'k,price\nb,2\n' } },
    {
      says: /join them with coalesce/,
      query: 'select coalesce(cost, price) from t',
      gives: [1, 2],
      warns: /"price" where/,
    },
  ],
  'files without headers': [{ files: { '1.csv': 'a,x\nb,y\n', '2.csv': 'c,z\n' } }, gives('x', 'y', 'z')],
});
