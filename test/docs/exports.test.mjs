import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';

// Every export is kept forever, so adding one is a decision. Removing or renaming one breaks users' programs.
const EXPORTS = {
  index: `Accumulator ActionOptions Aggregator Broadcast Column Context ContextOptions CsvReadOptions CsvWriteOptions
    DataFrame DataType Dataset ErrorCode Field FoldsparError GroupedDataset Histogram JobReport JsonReadOptions
    JsonWriteOptions KeyedDataset Progress RDD Row Schema ShowOptions StageReport Stats StepReport WriteOptions
    createContext`,
  functions: `Window WindowSpec abs approxCountDistinct avg coalesce col collectList collectSet corr count countDistinct
    dateTrunc denseRank first grouping groupingId kurtosis lag last lead lit max maxBy mean median min minBy month
    percentile pow rank round rowNumber skewness sqrt stddev stddevPop stddevSamp sum topK typed udaf varPop varSamp
    variance when year`,
  cluster: 'ClusterOptions cluster',
};
const CLASSES = [
  'Context',
  'RDD',
  'Dataset',
  'GroupedDataset',
  'KeyedDataset',
  'Column',
  'Aggregator',
  'Broadcast',
  'Accumulator',
];

const declarations = (entry) => `dist/${entry}.d.ts`;
const program = ts.createProgram(Object.keys(EXPORTS).map(declarations), { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const exportsOf = (entry) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarations(entry))));
const page = (name) => readFileSync(`docs/${name}`, 'utf8');
const undocumented = (names, text) => names.filter((name) => !new RegExp(`\`(\\w*\\.)?${name}\\b`).test(text));

describe.each(Object.entries(EXPORTS))('the entry point %s', (entry, listed) => {
  const names = listed.split(/\s+/);

  test('exports just what is listed', () => {
    expect(
      exportsOf(entry)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(names);
  });

  test('has every export in the API reference', () => {
    expect(undocumented(names, page('api.md'))).toEqual([]);
  });
});

test.each(CLASSES)('every member of %s is in the docs', (name) => {
  const symbol = checker.getAliasedSymbol(exportsOf('index').find((exported) => exported.name === name));
  const members = checker
    .getDeclaredTypeOfSymbol(symbol)
    .getProperties()
    .map((member) => member.name)
    .filter((member) => /^[a-z]/.test(member) && member !== 'toString');
  const manual = readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map(page)
    .join('\n');
  expect(members.length).toBeGreaterThan(1);
  expect(undocumented(members, manual)).toEqual([]);
});

test('every error code is in the docs', () => {
  const symbol = checker.getAliasedSymbol(exportsOf('index').find(({ name }) => name === 'ErrorCode'));
  const codes = checker.getDeclaredTypeOfSymbol(symbol).types.map(({ value }) => value);
  expect(
    page('errors.md')
      .match(/(?<=^\| `)[A-Z_]+/gm)
      .sort(),
  ).toEqual(codes.sort());
});

test('the public types never say any', () => {
  const isOurs = ({ fileName }) => !fileName.includes('node_modules');
  const hasAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny);
  expect(
    program
      .getSourceFiles()
      .filter(isOurs)
      .filter(hasAny)
      .map(({ fileName }) => fileName),
  ).toEqual([]);
});
