import type { Report } from './report.js';

export interface Options {
  /** Multiplies every count. */
  scale: number;
  twistMux: string | undefined;
}

export type Measurement = (report: Report, options: Options) => Promise<void>;

export const scaled = (count: number, { scale }: Options): number => Math.ceil(count * scale);
