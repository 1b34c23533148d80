import type { Circuit } from './circuit.js';

/** For a circuit whose pins may be `lagging`: has them brought up to date before a net or the store is used. */
export function catchUpOnUse({ nets, store }: Circuit): void {
  const first =
    <Args extends unknown[], Result>(use: (...args: Args) => Result) =>
    (...args: Args): Result => {
      nets.watchers.catchUp();
      return use(...args);
    };
  const driver = nets.driver.bind(nets);
  nets.driver = (name, pin) => {
    const { set, release } = driver(name, pin);
    return { set: first(set), release: first(release) };
  };
  nets.isHigh = first(nets.isHigh.bind(nets));
  nets.volts = first(nets.volts.bind(nets));
  nets.setLink = first(nets.setLink.bind(nets));
  store.save = first(store.save.bind(store));
  store.restore = first(store.restore.bind(store));
}
