export interface Summary {
  count: number;
  lost: number;
  p50: number;
  p99: number;
  max: number;
  at(share: number): number;
}

/** Nearest-rank percentiles. A negative sample is a loss. */
export function summarise(samples: readonly number[] = []): Summary {
  const sorted = samples.filter((each) => each >= 0).sort((a, b) => a - b);
  const at = (share: number): number =>
    sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)] ?? NaN;
  return {
    count: samples.length,
    lost: samples.length - sorted.length,
    p50: at(0.5),
    p99: at(0.99),
    max: at(1),
    at,
  };
}
