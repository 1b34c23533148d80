import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { isIP } from 'node:net';
import { extname, join } from 'node:path';
import { inputError } from '../../base/diagnostic.js';
import type { DiskProject } from './disk-project.js';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.json': 'application/json',
  '.txt': 'text/plain; charset=utf-8',
};
const HEADERS = {
  'Cache-Control': 'no-cache',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
  'Cross-Origin-Resource-Policy': 'same-origin',
};
const PROJECT = 'project.json';

interface Answer {
  status: number;
  body?: string | Buffer;
  headers?: Record<string, string>;
}

/** No path of a request ever reaches the disk: there are the application's files, read once, and the one project. */
export function createWorkbenchServer(application: string, host: string, project?: DiskProject): Server {
  const files = readApplication(application);
  const page = String(files.get('index.html'));
  if (project)
    files.set(
      'index.html',
      page.replace('name="em78-project" content=""', `name="em78-project" content="${PROJECT}"`),
    );

  const answer = ({ method, url = '', headers }: IncomingMessage): Answer => {
    if (!isOwnName(headers.host, host))
      return { status: 403, body: 'This server does not answer to that host name.\n' };
    if (method !== 'GET' && method !== 'HEAD') return { status: 405, headers: { Allow: 'GET, HEAD' } };
    const name = url.split('?')[0].slice(1) || 'index.html';
    const type = { 'Content-Type': TYPES[extname(name)] };
    if (name === PROJECT && project) {
      const { json, tag } = project.current();
      return headers['if-none-match'] === tag
        ? { status: 304 }
        : { status: 200, body: json, headers: { ...type, ETag: tag } };
    }
    return files.has(name)
      ? { status: 200, body: files.get(name), headers: type }
      : { status: 404, body: 'Not found.\n' };
  };
  return createServer((request, response) => {
    const { status, body, headers } = answer(request);
    response.writeHead(status, { 'Content-Type': TYPES['.txt'], ...HEADERS, ...headers }).end(body);
  });
}

function readApplication(folder: string): Map<string, string | Buffer> {
  try {
    const names = readdirSync(folder).filter((name) => extname(name) in TYPES);
    return new Map(names.map((name) => [name, readFileSync(join(folder, name))]));
  } catch {
    throw inputError(
      'cannot-read',
      'the workbench has not been built',
      { file: folder },
      'run npm run build',
    );
  }
}

/** A page on another site can point its own name at this machine, but the browser then sends that name. */
function isOwnName(header: string | undefined, host: string): boolean {
  const name = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(header ?? '');
  const bare = (name?.[1] ?? name?.[2])?.toLowerCase();
  return bare !== undefined && (isIP(bare) !== 0 || bare === 'localhost' || bare === host.toLowerCase());
}
