/** Each engine answers with a column for each key, then one for each aggregate. All but `count` are of `value`. */
export const QUESTIONS = {
  'sum by 100 integers': { keys: ['few'], aggregates: ['sum'] },
  'count, mean and max by 1,000 texts': { keys: ['text'], aggregates: ['count', 'avg', 'max'] },
  'sum by 100,000 integers': { keys: ['many'], aggregates: ['sum'] },
  'mean by two keys, 100,000 groups': { keys: ['few', 'text'], aggregates: ['avg'] },
};
