import { filter, firstValueFrom, map, of, startWith, timeout, type Observable } from 'rxjs';

/** Resolves to true as soon as the condition holds, looking at each change; or to false at the deadline. */
export function waitFor(
  changes$: Observable<unknown>,
  condition: () => boolean,
  deadlineMs: number,
): Promise<boolean> {
  return firstValueFrom(
    changes$.pipe(
      startWith(undefined),
      map(condition),
      filter(Boolean),
      timeout({ first: deadlineMs, with: () => of(false) }),
    ),
  );
}

/** The promise's value, or undefined at the deadline. */
export function within<T>(deadlineMs: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), deadlineMs);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
