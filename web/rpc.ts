import { type Diagnostic, InputError } from '../src/base/diagnostic.js';

/** The methods of an object in a worker, as the page calls them. An InputError crosses over as one. */
export type Remote<Service> = {
  [Name in keyof Service]: Service[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

interface Call {
  id: number;
  service: string;
  method: string;
  args: unknown[];
}

interface Reply {
  id: number;
  result?: unknown;
  diagnostics?: Diagnostic[];
  bug?: string;
}

/** The id of a worker's first message, which answers no call. */
const READY = 0;
const loading: Promise<unknown>[] = [];

/** Resolves once the workers need nothing more from the server, or have failed. */
export function workersLoaded(): Promise<unknown> {
  return Promise.all(loading);
}

/** Starts a worker of its own for one service. */
export function connect<Service>(service: string, onFailure: (error: Error) => void): Remote<Service> {
  const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module', name: service });
  const waiting = new Map<number, (reply: Reply) => void>();
  let lastId = READY;
  loading.push(
    new Promise((resolve) => {
      waiting.set(READY, resolve);
      worker.addEventListener('error', resolve);
    }),
  );
  worker.onerror = ({ message }) => onFailure(new Error(message ?? 'the emulator could not be loaded'));
  worker.onmessage = ({ data }: MessageEvent<Reply>) => {
    waiting.get(data.id)?.(data);
    waiting.delete(data.id);
  };
  const call = (method: string, args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      waiting.set(++lastId, ({ result, diagnostics, bug }) => {
        if (diagnostics) reject(new InputError(diagnostics));
        else if (bug !== undefined) reject(new Error(bug));
        else resolve(result);
      });
      worker.postMessage({ id: lastId, service, method, args } satisfies Call);
    });
  return new Proxy(
    {},
    {
      get:
        (_, method: string) =>
        (...args: unknown[]) =>
          call(method, args),
    },
  ) as Remote<Service>;
}

/** In the worker. */
export function serve(services: Record<string, object>): void {
  self.onmessage = async ({ data: { id, service, method, args } }: MessageEvent<Call>) => {
    const methods = services[service] as Record<string, (...args: unknown[]) => unknown>;
    try {
      self.postMessage({ id, result: await methods[method](...args) } satisfies Reply);
    } catch (error) {
      const fault = error instanceof InputError ? { diagnostics: error.diagnostics } : { bug: String(error) };
      self.postMessage({ id, ...fault } satisfies Reply);
    }
  };
  self.postMessage({ id: READY } satisfies Reply);
}
