import { unify } from '../../functions/typing.ts';
import { isSame } from '../../plan/expression/binding.ts';
import { constantOf, filteredAggregate, scalarCall } from '../../plan/expression/calls.ts';
import { type Expression, textOf } from '../../plan/expression/expression.ts';
import { directParts, partsOfKind } from '../../plan/expression/parts.ts';
import { openPositions, type Scope } from '../../plan/expression/scope.ts';
import { windowed } from '../../plan/expression/window-expression.ts';
import {
  columnsIn,
  expectColumn,
  findColumn,
  fitting,
  type Relation,
  referenceTo,
  unknown,
  unknownColumn,
} from '../names.ts';
import { planQuery } from '../queries/query.ts';
import type { Source } from '../source.ts';
import type { Statement, Surroundings } from '../statement.ts';
import type { Call, Select, Term, WindowSyntax } from '../syntax/tree.ts';
import { callNamed, isAggregateName } from './calls.ts';
import { boundValue, dateLiteral, numberLiteral, withEveryDigit } from './literals.ts';
import { among, applyOperator, named, withInterval } from './operators.ts';
import { Types } from './typing.ts';
import { windowOf } from './windows.ts';

type TermOf<Kind> = Extract<Term, { kind: Kind }>;

/** A column of a SELECT. */
export interface Output {
  readonly name: string;
  readonly expression: Expression;
}

/** The outputs that a clause can refer to by name. */
export interface Aliases {
  readonly outputs: readonly Output[];
  /** Whether a column is meant where an output has its name too. Inside an aggregate it always is. */
  readonly prefers: (column: Expression) => boolean;
}

export const AGGREGATING = ['aggregate', 'grouping', 'groupingId'] as const;
const NO_ALIASES: Aliases = { outputs: [], prefers: () => true };

/** Turns terms into typed expressions over the columns of one relation, which they read by position. */
export class Resolver {
  readonly types: Types;
  readonly source: Source;
  readonly #around: Surroundings;
  readonly #statement: Statement;
  readonly #relation: Relation<Scope>;
  readonly #windows: Select['windows'];
  readonly #places = new WeakMap<Expression, number>();
  readonly #heights = new WeakMap<Expression, number>();
  /** The subject of a CASE is met once for each WHEN. */
  readonly #resolved = new WeakMap<Term, readonly [Aliases, Expression]>();

  constructor(around: Surroundings, relation: Relation<Scope>, windows: Select['windows'] = []) {
    this.#around = around;
    this.#statement = around.statement;
    this.#relation = relation;
    this.#windows = windows;
    this.source = around.statement.source;
    this.types = new Types(relation.plan, around.statement.catalog.timeZone);
  }

  resolve(term: Term, aliases = NO_ALIASES): Expression {
    const { source } = this;
    const [under, earlier] = this.#resolved.get(term) ?? [];
    if (earlier && under === aliases) {
      this.#statement.addReference(term.at, earlier);
      return earlier;
    }
    source.expectWithin(term.at, 'depth', ++this.#statement.depth, 'levels of nesting');
    const expression = source.locating(term.at, () => {
      const built = this.#build(term, aliases);
      this.types.of(built);
      return built;
    });
    this.#statement.depth--;
    // An alias brings all its levels along.
    source.expectWithin(term.at, 'depth', this.#heightOf(expression), 'levels of nesting');
    this.#statement.addReference(term.at, term.kind === 'name' ? expression : { name: '' });
    if (!this.#places.has(expression)) this.#places.set(expression, term.at);
    this.#resolved.set(term, [aliases, expression]);
    return expression;
  }

  /** As `resolve`, where a star stands for several. */
  resolveAll(term: Term, aliases = NO_ALIASES): Expression[] {
    if (term.kind !== 'star') return [this.resolve(term, aliases)];
    const { at, table } = term;
    const columns = columnsIn(this.#relation, table);
    const struct =
      table !== undefined &&
      columns.length === 0 &&
      findColumn(this.source, columnsIn(this.#relation), { at, text: table });
    if (struct) return this.#everyField(term, referenceTo(struct));
    if (columns.length === 0) {
      const tables = this.#relation.columns.flatMap((column) => column.table ?? []);
      throw this.source.error(
        at,
        table === undefined ? '* stands for no column here' : unknown('table', table, tables),
      );
    }
    const left = term.except.map((name) => expectColumn(this.source, columns, name));
    const references = columns.filter((column) => !left.includes(column)).map(referenceTo);
    for (const reference of references) {
      this.#statement.addReference(at, reference);
      this.#places.set(reference, at);
    }
    return references;
  }

  /** For a clause that looks at one row at a time. */
  resolvePerRow(term: Term, clause: string, aliases = NO_ALIASES): Expression {
    return this.without(this.resolve(term, aliases), clause, ...AGGREGATING, 'window');
  }

  /** The expression, unless it has a part of one of these kinds. */
  without(expression: Expression, place: string, ...kinds: readonly Expression['kind'][]): Expression {
    const [part] = partsOfKind(expression, ...kinds);
    if (!part) return expression;
    const advice =
      place === 'WHERE' ? (part.kind === 'window' ? ': filter the result of a subquery' : ': use HAVING') : '';
    throw this.error(
      part,
      `${part.kind === 'subquery' ? 'a subquery' : part.name} cannot be used in ${place}${advice}`,
    );
  }

  /** An error at the place where an expression was written. */
  error(expression: Expression, problem: string): Error {
    return this.source.error(this.#places.get(expression) ?? 0, problem);
  }

  #heightOf(expression: Expression): number {
    const height =
      this.#heights.get(expression) ??
      directParts(expression).reduce((most, part) => Math.max(most, this.#heightOf(part) + 1), 0);
    this.#heights.set(expression, height);
    return height;
  }

  #build(term: Term, aliases: Aliases): Expression {
    const { source, types } = this;
    const { catalog, now } = this.#statement;
    const all = (terms: readonly Term[]): Expression[] => terms.map((each) => this.resolve(each, aliases));
    switch (term.kind) {
      case 'constant':
        return constantOf(term.value);
      case 'number':
        return numberLiteral(term.text);
      case 'dateLiteral':
        return dateLiteral(term.type, term.text, catalog.timeZone);
      case 'now':
        return { kind: 'literal', name: 'current_timestamp()', value: now, typing: { type: 'timestamp' } };
      case 'parameter':
        if (catalog.values.has(term.name)) return boundValue(term.name, catalog.values.get(term.name));
        throw source.error(term.at, unknown('bound value', term.name, [...catalog.values.keys()]));
      case 'name':
        return this.#named(term, aliases);
      case 'operator':
        return this.#moved(term, aliases) ?? applyOperator(types, term.name, all(term.operands));
      case 'part':
        return scalarCall(term.operator, all(term.operands));
      case 'cast':
        return scalarCall(term.operator, all([term.operand]).map(withEveryDigit), term.type);
      case 'field':
        return aliasOf({ name: term.name, expression: this.resolve(term.term, aliases) });
      case 'in':
        return among(types, this.resolve(term.operand, aliases), all(term.list));
      case 'subquery':
        return this.#subquery(term, all(term.operands));
      case 'call':
        return this.#call(term, aliases);
      case 'star':
        throw source.error(term.at, '* belongs in a SELECT list, or among the arguments of a call');
      case 'interval':
        throw source.unsupported(term.at, 'an interval as a value', 'add it to a date or a timestamp');
    }
  }

  /** A date plus or minus an interval. */
  #moved({ name, operands }: TermOf<'operator'>, aliases: Aliases): Expression | undefined {
    const [date, interval] = name === '+' && operands[0].kind === 'interval' ? operands.toReversed() : operands;
    if ((name !== '+' && name !== '-') || interval.kind !== 'interval') return undefined;
    return withInterval(this.types, this.resolve(date, aliases), name === '+' ? 1 : -1, interval);
  }

  #named({ at, parts }: TermOf<'name'>, { outputs, prefers }: Aliases): Expression {
    const { source } = this;
    const relation = this.#relation;
    const fieldsOf = (whole: Expression, names: readonly string[]): Expression =>
      names.reduce((struct, name) => this.#fieldOf(struct, name), reading(whole));
    const open = openPositions(relation.plan);
    // As for a Dataset, `value` is the property of that name where the elements have one.
    const reading = (whole: Expression): Expression =>
      whole.kind === 'column' && whole.position !== undefined && open.includes(whole.position)
        ? { kind: 'column', name: whole.name, within: [whole.position] }
        : whole;
    const ofTable = parts.length > 1 ? columnsIn(relation, parts[0]) : [];
    const qualified = findColumn(source, ofTable, { at, text: parts[1] ?? '' });
    if (qualified) return fieldsOf(referenceTo(qualified), parts.slice(2));

    const [text, ...path] = parts;
    const [output, ...rivals] = fitting(outputs, text, ({ name }) => name).map(({ expression }) => expression);
    const columns = fitting(columnsIn(relation), text, ({ name }) => name);
    const property: Expression = { kind: 'column', name: text, within: open };
    // Whether unknown elements have a property cannot be seen, unless the SELECT list reads it.
    const read = open.length > 0 ? outputs.flatMap(({ expression }) => partsOfKind(expression, 'column')) : [];
    const known = [...columns.map(referenceTo).map(reading), ...read.filter((each) => isSame(each, property))];
    if (output && !known.some(prefers)) {
      if (rivals.every((rival) => isSame(rival, output))) return fieldsOf(output, path);
      throw source.error(at, `'${text}' is ambiguous: the SELECT list has it more than once`);
    }
    const column = findColumn(source, columns, { at, text });
    if (column) return fieldsOf(referenceTo(column), path);
    if (open.length > 0 && ofTable.length === 0) return fieldsOf(property, path);
    const within = open.filter((each) => ofTable.some(({ position }) => position === each));
    if (within.length > 0) return fieldsOf({ kind: 'column', name: path[0], within }, path.slice(1));

    const isIn = (outer: Relation<Scope>): boolean =>
      columnsIn(outer, text).length > 0 || fitting(outer.columns, text, ({ name }) => name).length > 0;
    if (ofTable.length === 0 && this.#around.outer.some(isIn))
      throw source.unsupported(
        at,
        `a correlated subquery, which reads ${parts.join('.')} from outside,`,
        'write a join',
      );
    if (ofTable.length > 0) expectColumn(source, ofTable, { at, text: parts[1] });
    const names = [...columnsIn(relation), ...outputs].map(({ name }) => name);
    const withTables = relation.columns.flatMap(({ table, name }) => (table ? [`${table}.${name}`] : []));
    const dotted = names.filter((name) => name.includes('.')).map((name) => `\`${name}\``);
    throw unknownColumn(source, { at, text: parts.join('.') }, path.length > 0 ? [...dotted, ...withTables] : names);
  }

  #everyField({ at, except }: TermOf<'star'>, struct: Expression): Expression[] {
    const { type, fields } = this.types.of(struct);
    if (type !== 'struct' || !fields)
      throw this.source.error(at, `${struct.name} is not known to be a struct: name its fields`, 'TYPE_MISMATCH');
    const all = fields.map(({ name }, position) => ({ name, position }));
    const left = except.map((name) => expectColumn(this.source, all, name));
    return all.filter((field) => !left.includes(field)).map(({ name }) => named(name, this.#fieldOf(struct, name)));
  }

  #fieldOf(struct: Expression, written: string): Expression {
    const [field, rival] = fitting(this.types.of(struct).fields ?? [], written, ({ name }) => name);
    return scalarCall('getField', [struct, constantOf(field && !rival ? field.name : written)]);
  }

  #subquery({ at, test, query }: TermOf<'subquery'>, operands: readonly Expression[]): Expression {
    const statement = this.#statement;
    const before = statement.relations;
    const plan = planQuery({ ...this.#around, outer: [...this.#around.outer, this.#relation] }, query);
    if (test === 'exists') return { kind: 'subquery', name: 'exists()', test, operands, plan };
    if (plan.fields.length !== 1)
      throw this.source.error(
        at,
        `this subquery has to give one column, but gives ${plan.fields.length}`,
        'LENGTH_MISMATCH',
      );
    if (test === 'value') return { kind: 'subquery', name: 'scalarsubquery()', test, operands, plan };
    statement.addRelations(at, statement.relations - before);
    return this.types.fitted(operands, ([operand]) => {
      unify('IN', [this.types.of(operand), plan.fields[0]]);
      return { kind: 'subquery', name: `(${textOf(operand)} IN (listquery()))`, test, operands: [operand], plan };
    });
  }

  #call(call: Call, aliases: Aliases): Expression {
    const { catalog } = this.#statement;
    const [first] = call.operands;
    const isPlainStar =
      call.operands.length === 1 && first.kind === 'star' && !first.table && first.except.length === 0;
    const isAggregate = isAggregateName(call.name);
    const inside = isAggregate && !call.over ? { ...aliases, prefers: NO_ALIASES.prefers } : aliases;
    const operands: Expression[] =
      isAggregate && isPlainStar && !call.distinct
        ? [{ kind: 'column', name: '*' }]
        : call.operands.flatMap((operand) => this.resolveAll(operand, inside));
    const filter = call.filter && this.resolve(call.filter, inside);
    const window = call.over && windowOf(this.types, this.#windowFor(call.over), (term) => this.resolve(term, aliases));
    return this.types.fitted(operands, (each) => {
      let built = callNamed(call, each, catalog);
      if (filter && built.kind !== 'aggregate') throw this.source.error(call.at, 'FILTER follows an aggregate');
      if (filter) built = filteredAggregate(built, filter);
      if (window) return windowed(built, window);
      if (built.kind === 'windowFunction') throw this.source.error(call.at, `${built.name} needs OVER (…)`);
      if (built.kind === 'aggregate')
        for (const part of directParts(built)) this.without(part, 'another aggregate', ...AGGREGATING, 'window');
      return built;
    });
  }

  #windowFor(over: NonNullable<Call['over']>): WindowSyntax {
    if (!('text' in over)) return over;
    const [found] = fitting(this.#windows, over.text, ([{ text }]) => text);
    if (found) return found[1];
    const names = this.#windows.map(([{ text }]) => text);
    throw this.source.error(over.at, unknown('window', over.text, names));
  }
}

/** The output's expression, under the output's name. */
export function aliasOf({ name, expression }: Output): Expression {
  if (name === expression.name) return expression;
  return { kind: 'alias', name, text: `${textOf(expression)} AS ${name}`, of: expression };
}
