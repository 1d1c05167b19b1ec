// All that the page takes from the engine. Nothing here may need Node, since it is bundled for a browser.
export { checkOptions } from '../base/check-options';
export { InputError } from '../base/errors';
export { brief, counted } from '../base/format';
export {
  defaultText,
  METHOD_LABELS,
  OPTION_NAMES,
  OPTIONS,
  type Method,
  type OptionDefinition,
  type OptionName,
  type Options,
} from '../base/options';
export type { Measure as ProfileMeasure } from '../report/comparison/compare';
export type { Profile } from '../report/comparison/profiles';
export type { Table } from '../report/table';
export { makeTrace, TraceBuffer } from '../experiment/trace';
export type { Landscape, Trace } from '../experiment/types';
export type { MatrixSummary } from '../matrix/summary';
export { isAggregation, MEMORY_ACTIONS, type MemoryAction } from '../solver/types';
