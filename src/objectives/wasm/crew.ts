// Threads that share numbered tasks. An objective answers at once and cannot await a pool, so its own thread works too,
// and does every task that no other has begun. A task's result must not depend on who does it.

/** Any other state is the size of a task that is waiting. */
const [DONE, TAKEN] = [0, -1];

/** What a crew's threads share. */
export interface Board {
  readonly states: Int32Array;
  /** It counts the tasks that have been posted. */
  readonly bell: Int32Array;
}

export const sharedWords = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * count));

export const boardFor = (taskCount: number): Board => ({ states: sharedWords(taskCount), bell: sharedWords(1) });

/** One thread's part in the tasks of a board. */
export class Crew {
  constructor(
    readonly board: Board,
    private readonly run: (task: number, size: number) => void,
  ) {}

  /** The number must be free: new, finished or cancelled. */
  post(task: number, size = 1): void {
    const { states, bell } = this.board;
    Atomics.store(states, task, size);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  }

  /** Does the first task that is waiting. False if there is none. */
  takeAny(): boolean {
    for (let task = 0; task < this.board.states.length; task++) if (this.take(task)) return true;
    return false;
  }

  /** Returns once the task is done. While another thread has it, this one does later tasks. */
  finish(task: number): void {
    const { states } = this.board;
    this.take(task);
    while (Atomics.load(states, task) === TAKEN) if (!this.takeAny()) Atomics.wait(states, task, TAKEN);
  }

  /** Afterwards no thread is at work. */
  cancelAll(): void {
    const { states } = this.board;
    for (const task of states.keys()) this.claim(task, DONE);
    for (const task of states.keys()) this.finish(task);
  }

  /** Takes tasks until none has come for this long. */
  serve(idleMs: number): void {
    const { bell } = this.board;
    for (let isIdle = false; !isIdle;) {
      const rung = Atomics.load(bell, 0);
      isIdle = !this.takeAny() && Atomics.wait(bell, 0, rung, idleMs) === 'timed-out';
    }
  }

  /** The task's size, or 0 if it was not waiting. */
  private claim(task: number, state: number): number {
    const { states } = this.board;
    const size = Atomics.load(states, task);
    return size > 0 && Atomics.compareExchange(states, task, size, state) === size ? size : 0;
  }

  private take(task: number): boolean {
    const size = this.claim(task, TAKEN);
    if (size === 0) return false;
    try {
      this.run(task, size);
    } finally {
      Atomics.store(this.board.states, task, DONE);
      Atomics.notify(this.board.states, task);
    }
    return true;
  }
}
