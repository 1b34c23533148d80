/** Work that may take long. It yields now and then, so that its caller can show progress, or give up with `return`. */
export type Task<Result = void> = Generator<void, Result, void>;

/** Works a task through without a pause. */
export function complete<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
