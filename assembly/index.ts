// The kernels take addresses and lengths, allocate nothing and keep no state: the host owns all memory.
// Every block that the host passes may be read up to 16 bytes past its end.
export { countBy, fill, foldBy } from './accumulate';
export { compact } from './compact';
export { widenToFloats, widenToWords } from './convert';
export { groupDirect, groupHashed } from './group';
export { maxOf, minOf, sumInto } from './reduce';
export { mergeSketches, sketchBy } from './sketch';
export {
  floatsToIntegers,
  gatherWords,
  highestWord,
  joinWords,
  lowestWord,
  maskWords,
  packWords,
  splitFloats,
  splitWords,
} from './words';
