// The everyday jobs. To add one, add an entry:
//
//   title     Its row in the table. The entry's key is its name on the command line.
//   inputs    Files of data/tables.mjs, by the names under which each query is given them. `--rows` leaves the
//             one named `other` as it is.
//   foldspar  From Datasets, `F` and the context to a Dataset.
//   sql       From quoted paths to DuckDB's query.
//   polars    A Python expression over `pl` and a LazyFrame for each input, which gives a LazyFrame.
//   ordered   Whether the order of the rows is part of the answer. If not, the first columns must tell rows apart.
//   compared  How many of the columns are compared, where rows that tie in those may come in any order.
//   options   Those of the context, where the question needs any.
//   goal      `{ of, atMost }`: how many times as long it may take as the job `of`, or as 'DuckDB'.
//   core      Whether it is one of the four jobs that have a mean and goals of their own.
//
// Columns are compared by position.

import { FUNCTION_JOBS } from './functions.mjs';
import { WEBLOG_JOBS } from './weblog.mjs';

const ORDERS = { orders: 'orders.parquet' };
const TEXTS = { texts: 'texts.parquet' };

const sumBy = (file, key, value) => ({
  inputs: { table: file },
  foldspar: ({ table }, F) => table.groupBy(key).agg(F.sum(value)),
  sql: ({ table }) => `SELECT "${key}", sum(${value}) FROM ${table} GROUP BY ALL`,
  polars: `table.group_by("${key}").agg(pl.sum("${value}"))`,
});

/** The ten keys with the greatest sum of `value`, or without one the most rows. Ties go by the key. */
const topTen = (file, key, value) => ({
  inputs: { table: file },
  foldspar: ({ table }, F) =>
    table
      .groupBy(key)
      .agg((value ? F.sum(value) : F.count('*')).as('total'))
      .orderBy(F.col('total').desc(), key)
      .limit(10),
  sql: ({ table }) =>
    `SELECT "${key}", ${value ? `sum(${value})` : 'count(*)'} AS total FROM ${table} GROUP BY ALL ORDER BY 2 DESC, 1 LIMIT 10`,
  polars: `table.group_by("${key}").agg(total=${value ? `pl.sum("${value}")` : 'pl.len()'})
    .sort("total", "${key}", descending=[True, False]).head(10)`,
  ordered: true,
});

/** The sum of the orders' prices by a column of the table that they are joined to. */
const joinedSum = (name, key, by) => ({
  inputs: { ...ORDERS, other: `${name}.parquet` },
  foldspar: ({ orders, other }, F) => orders.join(other, key).groupBy(by).agg(F.sum('price')),
  sql: ({ orders, other }) => `SELECT ${by}, sum(price) FROM ${orders} JOIN ${other} USING ("${key}") GROUP BY ALL`,
  polars: `orders.join(other, on="${key}").group_by("${by}").agg(pl.sum("price"))`,
});

export const JOBS = {
  'sum-by-user': { title: 'Parquet, sum by user', core: true, ...sumBy('orders.parquet', 'user', 'price') },
  'top-urls': { title: 'Parquet, the ten commonest URLs', core: true, ...topTen('orders.parquet', 'url') },
  'distinct-users': {
    title: 'Parquet, distinct users by region',
    core: true,
    inputs: ORDERS,
    foldspar: ({ orders }, F) => orders.groupBy('region').agg(F.countDistinct('user')),
    sql: ({ orders }) => `SELECT region, count(DISTINCT "user") FROM ${orders} GROUP BY ALL`,
    polars: 'orders.group_by("region").agg(pl.n_unique("user"))',
  },
  'sum-by-region': { title: 'Parquet, sum by region', ...sumBy('orders.parquet', 'region', 'price') },
  'revenue-by-month': {
    title: 'Parquet, revenue by month',
    inputs: ORDERS,
    foldspar({ orders }, F) {
      const kept = F.lit(1).minus(F.coalesce('discount', F.lit(0)));
      return orders.groupBy(F.month('ordered_at')).agg(F.sum(F.col('price').multiply(F.col('qty')).multiply(kept)));
    },
    sql: ({ orders }) =>
      `SELECT month(ordered_at), sum(price * qty * (1 - coalesce(discount, 0))) FROM ${orders} GROUP BY ALL`,
    polars: `orders.group_by(pl.col("ordered_at").dt.month())
      .agg((pl.col("price") * pl.col("qty") * (1 - pl.col("discount").fill_null(0))).sum())`,
  },
  'one-week': {
    title: 'Parquet, one week of a year, by region',
    inputs: ORDERS,
    foldspar: ({ orders }, F) =>
      orders
        .filter(F.col('ordered_at').geq('2025-06-02').and(F.col('ordered_at').lt('2025-06-09')))
        .groupBy('region')
        .agg(F.sum('price')),
    sql: ({ orders }) =>
      `SELECT region, sum(price) FROM ${orders} WHERE ordered_at >= '2025-06-02' AND ordered_at < '2025-06-09' GROUP BY ALL`,
    polars: `orders.filter(pl.col("ordered_at").is_between(pl.datetime(2025, 6, 2), pl.datetime(2025, 6, 9), closed="left"))
      .group_by("region").agg(pl.sum("price"))`,
  },
  flights: {
    title: 'flights-3m.parquet, by airport',
    inputs: { other: 'flights-3m.parquet' },
    foldspar: ({ other }, F) => other.groupBy('origin').agg(F.count('*'), F.avg('delay')),
    sql: ({ other }) => `SELECT origin, count(*), avg(delay) FROM ${other} GROUP BY ALL`,
    polars: 'other.group_by("origin").agg(pl.len(), pl.mean("delay"))',
  },
  'csv-sum-by-user': { title: 'CSV, sum by user', core: true, ...sumBy('orders.csv', 'user', 'price') },
  'csv-sum-by-region': { title: 'CSV, sum by region', ...sumBy('orders.csv', 'region', 'price') },
  'csv-gzipped': { title: 'Gzipped CSV, sum by region', ...sumBy('orders.csv.gz', 'region', 'price') },

  'json-by-region': { title: 'JSON lines, sum by region', ...sumBy('events.json', 'region', 'price') },
  'json-nested': {
    title: 'JSON lines, sum by a nested id',
    inputs: { events: 'events.json' },
    foldspar: ({ events }, F) => events.groupBy('customer.id').agg(F.sum('qty')),
    sql: ({ events }) => `SELECT customer.id, sum(qty) FROM ${events} GROUP BY ALL`,
    polars: 'events.group_by(pl.col("customer").struct.field("id")).agg(pl.sum("qty"))',
  },

  'text-short': { title: 'Sum by two letters', ...sumBy('texts.parquet', 'code', 'amount') },
  'text-long': { title: 'Top ten texts of 100 to 300 characters', ...topTen('texts.parquet', 'message', 'amount') },
  'text-prefixed': { title: 'Top ten paths with one long prefix', ...topTen('texts.parquet', 'path', 'amount') },
  'text-non-ascii': { title: 'Sum by non-ASCII name', ...sumBy('texts.parquet', 'name', 'amount') },
  'text-skewed': { title: 'The ten commonest of skewed words', ...topTen('texts.parquet', 'word') },
  'text-mostly-empty': { title: 'Sum by a mostly empty note', ...sumBy('texts.parquet', 'note', 'amount') },
  'text-nearly-unique': {
    title: 'Count distinct, nearly unique tokens',
    inputs: TEXTS,
    foldspar: ({ texts }, F) => texts.agg(F.countDistinct('token')),
    sql: ({ texts }) => `SELECT count(DISTINCT token) FROM ${texts}`,
    polars: 'texts.select(pl.n_unique("token"))',
  },
  'text-extremes': {
    title: 'Least path and greatest name by code',
    inputs: TEXTS,
    foldspar: ({ texts }, F) => texts.groupBy('code').agg(F.min('path'), F.max('name')),
    sql: ({ texts }) => `SELECT code, min(path), max(name) FROM ${texts} GROUP BY ALL`,
    polars: 'texts.group_by("code").agg(pl.min("path"), pl.max("name"))',
  },

  'join-products': { title: 'Join to 40,000 products, sum by brand', ...joinedSum('products', 'product_id', 'brand') },
  'join-users': { title: 'Join to 300,000 users by text, sum by age', ...joinedSum('users', 'user', 'age') },
  'sort-all': {
    title: 'Sort by product and price',
    inputs: ORDERS,
    foldspar: ({ orders }, F) => orders.select('product_id', 'price', 'qty').orderBy('product_id', F.desc('price')),
    sql: ({ orders }) => `SELECT product_id, price, qty FROM ${orders} ORDER BY product_id, price DESC`,
    polars: 'orders.select("product_id", "price", "qty").sort("product_id", "price", descending=[False, True])',
    ordered: true,
    compared: 2,
  },
  'sort-top': {
    title: 'The 100 dearest orders',
    inputs: ORDERS,
    foldspar: ({ orders }, F) =>
      orders.select('price', 'order_id', 'qty').orderBy(F.desc('price'), 'order_id').limit(100),
    sql: ({ orders }) => `SELECT price, order_id, qty FROM ${orders} ORDER BY price DESC, order_id LIMIT 100`,
    polars: 'orders.select("price", "order_id", "qty").sort("price", "order_id", descending=[True, False]).head(100)',
    ordered: true,
  },
  'window-top': {
    title: 'The three dearest orders of each product',
    inputs: ORDERS,
    foldspar: ({ orders }, F) =>
      orders
        .select(
          'product_id',
          F.rowNumber()
            .over(F.Window.partitionBy('product_id').orderBy(F.desc('price')))
            .as('place'),
          'price',
        )
        .filter(F.col('place').leq(3)),
    sql: ({ orders }) =>
      `SELECT product_id, row_number() OVER (PARTITION BY product_id ORDER BY price DESC) AS place, price
      FROM ${orders} QUALIFY place <= 3`,
    polars: `orders.select("product_id", place=pl.col("price").rank("ordinal", descending=True).over("product_id"),
      price="price").filter(pl.col("place") <= 3)`,
  },
  'window-running': {
    title: 'A running total by region, and its mean',
    inputs: ORDERS,
    foldspar: ({ orders }, F) =>
      orders
        .withColumn('total', F.sum('price').over(F.Window.partitionBy('region').orderBy('ordered_at')))
        .groupBy('region')
        .agg(F.avg('total')),
    sql: ({ orders }) =>
      `SELECT region, avg(total)
      FROM (SELECT region, sum(price) OVER (PARTITION BY region ORDER BY ordered_at) AS total FROM ${orders}) GROUP BY ALL`,
    polars: `orders.select("region", total=pl.col("price").cum_sum().over("region", order_by="ordered_at"))
      .group_by("region").agg(pl.mean("total"))`,
  },

  'money-by-region': {
    title: 'Exact sums of money by region',
    inputs: ORDERS,
    foldspar({ orders }, F) {
      const price = F.col('price').cast('decimal(12,2)');
      return orders.groupBy('region').agg(F.sum(price).as('prices'), F.sum(price.multiply(F.col('qty'))).as('revenue'));
    },
    sql: ({ orders }) =>
      `SELECT region, sum(cents)::DOUBLE, sum(cents * qty)::DOUBLE FROM (SELECT *, price::DECIMAL(12,2) AS cents FROM ${orders}) GROUP BY ALL`,
    polars: `orders.with_columns(cents=pl.col("price").cast(pl.Decimal(12, 2))).group_by("region")
      .agg(prices=pl.sum("cents").cast(pl.Float64), revenue=(pl.col("cents") * pl.col("qty")).sum().cast(pl.Float64))`,
  },
  'id-keys': { title: 'Top ten accounts by 64-bit id', ...topTen('orders.parquet', 'account_id', 'qty') },
  'id-values': {
    title: 'Sum, least and greatest of 64-bit ids',
    inputs: ORDERS,
    foldspar: ({ orders }, F) =>
      orders.groupBy('product_id').agg(F.sum('order_id'), F.min('account_id'), F.max('account_id')),
    sql: ({ orders }) =>
      `SELECT product_id, sum(order_id), min(account_id), max(account_id) FROM ${orders} GROUP BY ALL`,
    polars: `orders.group_by("product_id")
      .agg(pl.sum("order_id"), least=pl.min("account_id"), greatest=pl.max("account_id"))`,
  },

  ...FUNCTION_JOBS,
  ...WEBLOG_JOBS,
};
