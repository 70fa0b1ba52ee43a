// What the operator asked for and did not get. Each stays on screen until it is dismissed.

export interface FailedAction {
  /** Such as "Could not set your position". */
  title: string;
  cause: string;
}

class Failures {
  all: FailedAction[] = $state.raw([]);

  /** A repeated failure replaces the earlier one, so that retries do not pile up. */
  report(title: string, cause: string): void {
    this.dismiss(title);
    this.all = [...this.all, { title, cause }];
  }

  dismiss(title: string): void {
    this.all = this.all.filter((failure) => failure.title !== title);
  }
}

export const failures = new Failures();
