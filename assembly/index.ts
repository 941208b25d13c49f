// The kernels take addresses and lengths, allocate nothing and keep no state: the host owns all memory.
// Every block that the host passes has 16 bytes to spare at its end.
export { countBy, fill, foldBy, unzip, unzipWords } from './accumulate';
export { compact } from './compact';
export { widenToFloats, widenToWords } from './convert';
export { hashItems, placeRows, scatter, spreadHashes } from './divide';
export { groupDirect, groupHashed } from './group';
export { fillLists, greatestBy, sizeLists } from './lists';
export { maxOf, minOf, sumInto } from './reduce';
export { selectBetween } from './select';
export { mergeSketches, sketchBy } from './sketch';
export {
  floatsToIntegers,
  gatherWords,
  joinWords,
  maskWords,
  packWords,
  rangeOfWords,
  splitFloats,
  splitWords,
} from './words';
