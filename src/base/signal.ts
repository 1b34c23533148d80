/** Tells whoever watches that something happened. Listeners are not state, so a snapshot does not hold them. */
export class Signal<T = void> {
  private listeners: ((event: T) => void)[] = [];

  get count(): number {
    return this.listeners.length;
  }

  /** Gives a function that stops listening. */
  listen(listener: (event: T) => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(event: T): void {
    for (const listener of this.listeners) listener(event);
  }
}
