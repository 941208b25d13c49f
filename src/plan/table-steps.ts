/** The steps that only Datasets use. */
export type TableStep = never;
