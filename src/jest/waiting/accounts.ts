import { milliseconds } from '../../core/files/builtins';

/** Whose code is running: ours, that of a module which loads (with Jest's compiler), or the tests'. */
export type Account = 'own' | 'loading' | 'tests';

/** Where one test file's time goes. */
export class Accounts {
  readonly milliseconds: Record<Account, number> = { own: 0, loading: 0, tests: 0 };
  private current: Account = 'tests';
  private since = milliseconds();

  /** Only the reporter asks, and reading the clock twice for each `require` is not free. */
  constructor(private readonly isKept: boolean) {}

  /** Books the time from now on to an account. Returns the one to switch back to. */
  switchTo(account: Account): Account {
    if (!this.isKept) return account;
    const previous = this.current;
    const now = milliseconds();
    this.milliseconds[previous] += now - this.since;
    this.current = account;
    this.since = now;
    return previous;
  }

  book<T>(account: Account, work: () => T): T {
    const previous = this.switchTo(account);
    try {
      return work();
    } finally {
      this.switchTo(previous);
    }
  }
}
