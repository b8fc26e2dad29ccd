/** Makes a call unless the signal has aborted, and stops waiting for it when it does. */
export function abortable<Result>(
  signal: AbortSignal | undefined,
  call: () => Result | PromiseLike<Result>,
): Result | PromiseLike<Result> {
  if (!signal) return call();
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    new Promise<Result>((answer) => answer(call()))
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}
