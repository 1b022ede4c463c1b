import { summarise } from '../summarise.js';

/** Between the second and the last quarter of a run; the first is for warming up. */
const LEVEL_WITHIN_MB = 2;

/** Prints the median of each quarter of these samples, and returns whether they are level. */
export function judgeMemory(residentMb: readonly number[]): boolean {
  const size = residentMb.length / 4;
  const quarter = (index: number): number =>
    summarise(residentMb.slice(index * size, (index + 1) * size)).p50;
  const isLevel = quarter(3) - quarter(1) <= LEVEL_WITHIN_MB;
  const medians = [0, 1, 2, 3].map((index) => quarter(index).toFixed(1)).join(', ');
  console.log(`resident memory by quarter: ${medians} MB, which is ${isLevel ? '' : 'NOT '}level`);
  return isLevel;
}
