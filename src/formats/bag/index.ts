export type * from './bag.js';
export { openBag } from './openBag.js';
