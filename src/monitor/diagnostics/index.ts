export { MOST_ITEMS } from './analyzer.js';
export { aggregatorSchema, type AggregatorConfig } from './aggregatorSchema.js';
export { createAggregator, type Aggregator } from './aggregator.js';
