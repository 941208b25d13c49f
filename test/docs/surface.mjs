// Everything that users can come to rely on. It is kept forever, so adding a name is a decision, and removing or
// renaming one breaks their programs.
const lists = (table) =>
  Object.fromEntries(Object.entries(table).map(([name, text]) => [name, text.split(/\s+/).filter(Boolean).sort()]));

export const SUBPATHS = ['.', './functions', './cluster', './kernels.wasm', './package.json'];

export const VALUES = lists({
  index: 'Aggregator FoldsparError createContext',
  functions: `Window abs approxCountDistinct asc desc avg coalesce col collectList collectSet corr count countDistinct countIf dateTrunc
    cumeDist nthValue ntile percentRank denseRank first grouping groupingId kurtosis lag last lead lit lower max maxBy mean median min minBy month percentile pow
    rank round rowNumber skewness sqrt stddev stddevPop stddevSamp sum topK typed udaf varPop varSamp variance when year
    anyValue expr boolAnd boolOr covarPop covarSamp listagg mode percentileApprox preciseSum regrIntercept regrR2 regrSlope sumDistinct
    atan2 bround cbrt ceil concat concatWs contains cos endsWith exp floor greatest if ifNull ilike initcap instr
    isNaN least left length like ln log log10 log2 lpad ltrim nanvl nullIf pmod regexpExtract regexpReplace replace
    right rlike rpad rtrim sign sin split splitPart startsWith substring substringIndex tan trim tryDivide upper
    widthBucket
    addMonths dateAdd dateDiff dateFormat dateSub dayOfMonth dayOfWeek dayOfYear extract fromUnixtime
    fromUtcTimestamp hour lastDay makeDate minute monthsBetween quarter second timestampMillis timestampSeconds
    toDate toTimestamp toUtcTimestamp trunc tryToTimestamp unixMillis unixTimestamp weekOfYear weekday window
    array arrayContains arrayDistinct arrayJoin elementAt explode explodeOuter namedStruct posexplode size slice
    sortArray struct udf`,
  cluster: 'cluster',
});

export const TYPES = lists({
  index: `Accumulator ActionOptions Broadcast Column Context ContextOptions CsvReadOptions CsvWriteOptions DataFrame
    DataType Dataset ErrorCode Field GroupedDataset Histogram JobReport JsonReadOptions JsonWriteOptions KeyedDataset
    Progress RDD Row Schema ShowOptions StageReport Stats StepReport Warning WarningCode WriteOptions XlsxReadOptions`,
  functions: 'Cases UserDefinedFunction WindowSpec',
  cluster: 'ClusterExecutor ClusterOptions',
});

const COLUMN = `filter and as asc ascNullsLast descNullsFirst cast desc divide eq geq gt isNotNull isNull isin leq lt minus mod multiply name neq not or over
  plus toString
    alias between contains endsWith eqNullSafe ilike like rlike startsWith tryCast getField getItem`;

/** The members of every class and object that a user can get hold of. */
export const OBJECTS = lists({
  Context: 'accumulator broadcast createDataFrame createDataset pairs parallelize range read sql stop textFile udf',
  UdfRegistration: 'register',
  RDD: `aggregate aggregateByKey cache cartesian coalesce cogroup collect collectAsMap collectColumns combineByKey count
    countApproxDistinct countApproxDistinctByKey countByKey countByValue distinct explain filter first flatMap
    flatMapValues fold foldByKey foreach fullOuterJoin getNumPartitions glom groupByKey histogram join keyBy keys
    leftOuterJoin lookup map mapPartitions mapPartitionsWithIndex mapValues max mean min partitionBy persist reduce
    reduceByKey repartition rightOuterJoin sortBy sortByKey stats subtractByKey sum take takeOrdered toDF toDebugString
    toLocalIterator top treeAggregate treeReduce union unpersist values
    groupBy intersection isEmpty sample subtract zipWithIndex`,
  Dataset: `toArrow agg alias col as cache collect collectColumns columns count crossJoin cube describe distinct drop explain filter flatMap
    groupBy groupByKey join limit map orderBy printSchema rdd rollup schema select show showString take toDF union
    unionByName unpersist where withColumn withColumnRenamed write
    createOrReplaceTempView selectExpr dropDuplicates except first groupingSets head intersect isEmpty na offset sample sort summary toLocalIterator unpivot withColumns`,
  MissingValues: 'drop fill',
  GroupedDataset: 'agg avg count max mean min pivot sum',
  KeyedDataset: 'agg cogroup count flatMapGroups keys mapGroups mapValues reduceGroups',
  Column: COLUMN,
  Cases: `${COLUMN} otherwise when`,
  WindowSpec: 'orderBy partitionBy rangeBetween rowsBetween',
  Window: 'currentRow orderBy partitionBy rangeBetween rowsBetween unboundedFollowing unboundedPreceding',
  typed: 'avg count sum',
  Aggregator: 'finish merge reduce toColumn zero',
  Reader: 'arrow csv json parquet xlsx',
  Writer: 'arrow csv json parquet',
  Broadcast: 'destroy unpersist value',
  Accumulator: 'add value',
  ClusterExecutor: '',
  FoldsparError: 'code name',
});

/** The fields of options and results. */
export const RECORDS = lists({
  ContextOptions: 'executor kernels memoryLimit onJob onProgress onWarning spillDirectory threads timeZone',
  ClusterOptions: 'queue redis secret store timeout',
  ActionOptions: 'signal',
  ShowOptions: 'truncate vertical',
  TextReadOptions: 'encoding',
  TableReadOptions: 'columns',
  RowReadOptions: 'columns dateFormat encoding mode schema timestampFormat',
  JsonReadOptions: 'columns dateFormat encoding mode path schema timestampFormat',
  CsvReadOptions: `columns comment dateFormat dateOrder decimal encoding escape header inferSchema keepBlankRows mode nullValue quote schema sep
    skipAfterHeader skipFooter skipLines timestampFormat trim`,
  XlsxReadOptions: `columns comment dateFormat dateOrder decimal header inferSchema keepBlankRows mode nullValue schema
    sheet skipAfterHeader skipFooter skipLines timestampFormat trim`,
  WriteOptions: 'compression mode partitionBy signal',
  CsvWriteOptions: 'compression escapeFormulas header mode partitionBy sep signal',
  JsonWriteOptions: 'array compression mode partitionBy signal',
  Field: 'name nullable precision scale type',
  Stats: 'count max mean min sampleStdev sampleVariance stdev sum variance',
  Histogram: 'counts edges',
  Progress: 'done stage total',
  Warning: 'code message',
  JobReport: 'action milliseconds stages status',
  StageReport: 'milliseconds places rows skippedRows stage steps tasks',
  StepReport: 'detail engine operation',
});

export const UNIONS = lists({
  DataType: 'any array bigint binary boolean date double integer null string struct timestamp',
  ErrorCode: `AMBIGUOUS_FILE CALLBACK_FAILED CANCELLED CANNOT_TRAVEL CONTEXT_STOPPED DETACHED_BUFFER DIVIDE_BY_ZERO
    EMPTY_INPUT FILE_EXISTS FILE_NOT_FOUND INVALID_ARGUMENT IO_FAILED KERNEL_FAILED LENGTH_MISMATCH LIMIT_EXCEEDED
    LOAD_FAILED MALFORMED_FILE NOT_A_PAIR OUT_OF_MEMORY OVERFLOW TYPE_MISMATCH UNCOPYABLE_ZERO UNKNOWN_COLUMN
    UNSUPPORTED_FORMAT UNSUPPORTED_KEY WORKER_FAILED`,
  WarningCode: 'ROWS_DROPPED SUSPECT_LAYOUT SUSPECT_ROW SUSPECT_VALUE',
});

const READING = `--time-zone --date-order --decimal --encoding --input-format --keep-blank-rows --no-header --no-infer-schema
  --null-value --quote --schema --sep --skip-lines --threads --trim
  --columns --comment --date-format --escape --header --mode --path --sheet --skip-after-header --skip-footer --timestamp-format`;

export const FLAGS = lists({
  agg: `${READING} -a --agg -b --by --cube --explain -f --format -n --limit --no-escape-formulas -o --output --overwrite
    --pivot --rollup -s --sort -w --where --chart`,
  sql: `${READING} --chart --explain -f --format --no-escape-formulas -o --output --overwrite`,
  head: `${READING} -f --format -n --limit --no-escape-formulas -o --output --overwrite`,
  schema: `${READING} -f --format`,
  worker: '--memory-limit --queue --redis --spill-directory --stall-timeout --store --threads --timeout',
});
