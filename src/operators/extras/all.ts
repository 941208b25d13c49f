// The operators that most jobs do without. Reach them through '#extras', and list what needs them in needed.ts.
export { lowerCalendar } from '../../compile/expression-dates.ts';
export { RARE_MEANINGS } from '../../compile/expression-rare.ts';
export { kernelsInPlace } from '../../kernels/in-place.ts';
export { cachedForm } from '../cached-form.ts';
export { cartesian, cogroup } from '../cogroup.ts';
export { flatMap, mapPartition } from '../expanding-steps.ts';
export { RARE_FINISHERS } from '../folds/rare-finishers.ts';
export { STATISTIC_FOLDS } from '../folds/statistic-folds.ts';
export { VALUE_FOLDS } from '../folds/value-folds.ts';
export { inputsInPlace, inWorkspace } from '../in-place-inputs.ts';
export { expandLevels } from '../levels.ts';
export { boundsFrom, KeySampler, rangesOf } from '../ranges.ts';
export { sort } from '../sort.ts';
