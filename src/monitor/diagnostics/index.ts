export { aggregatorSchema, type AggregatorConfig } from './aggregatorSchema.js';
export { createAggregator, type Aggregator } from './aggregator.js';
