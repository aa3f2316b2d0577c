import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { RowcastError, badInput, quote } from '../../engine/errors.js';
import type { Logger } from '../../log/logger.js';
import { RefusalLog } from './refusal-log.js';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8, 'ipv4');
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(address: string): boolean {
  return isIP(address) !== 0 && LOOPBACK.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

/** Keeps out web pages from other sites, whose requests a browser would send from inside the machine. */
export class SiteGuard {
  readonly #origins: ReadonlySet<string>;
  readonly #hosts: Set<string>;
  readonly #refusals: RefusalLog;

  constructor({
    allowOrigins = [],
    allowHosts = [],
    logger,
  }: {
    allowOrigins?: readonly string[];
    allowHosts?: readonly string[];
    logger?: Logger;
  }) {
    this.#origins = new Set(allowOrigins.map(checkOrigin));
    this.#hosts = new Set(allowHosts.map(checkHostName));
    this.#refusals = new RefusalLog(logger);
  }

  allowHost(name: string): void {
    this.#hosts.add(name.toLowerCase());
  }

  /** In DNS rebinding a page reaches us under its own site's name. An IP address cannot be rebound. */
  checkHost({ headers: { host = '' } }: IncomingMessage): void {
    const name = hostNameOf(host);
    const isLocal = name === 'localhost' || name.endsWith('.localhost') || isIP(name.replace(/^\[|\]$/g, '')) !== 0;
    if (isLocal || this.#hosts.has(name) || this.#hosts.has('*')) return;
    throw new RowcastError('FORBIDDEN', `The Host ${quote(host)} is not allowed. Admit its name with --allow-host.`);
  }

  /** Returns the CORS headers for the answer. */
  checkOrigin({ headers }: IncomingMessage): OutgoingHttpHeaders {
    const { origin } = headers;
    if (origin === undefined) {
      // An image or a link on another site sends no Origin. It could read nothing, but would cost work.
      const site = headers['sec-fetch-site'];
      const isForeign = site === 'cross-site' || site === 'same-site';
      if (!isForeign || this.#origins.has('*') || this.#origins.has(originOf(headers.referer ?? ''))) return {};
    } else if (this.#origins.has(origin)) {
      return { ...CORS_HEADERS, 'access-control-allow-origin': origin, 'access-control-allow-credentials': 'true' };
    } else if (this.#origins.has('*')) {
      return { ...CORS_HEADERS, 'access-control-allow-origin': '*' };
    } else if (URL.canParse(origin) && new URL(origin).host === headers.host?.toLowerCase()) {
      return {};
    }
    this.#logRefusal(originOf(origin ?? headers.referer ?? ''));
    throw new RowcastError(
      'FORBIDDEN',
      `Pages from ${origin === undefined ? 'another origin' : quote(origin)} may not use this server. Admit the origin with --allow-origin.`,
    );
  }

  /** A browser hides the refusal from the page, which sees only an outage. */
  #logRefusal(origin: string): void {
    if (PLAIN_ORIGIN.test(origin)) {
      const flag = `--allow-origin ${origin.includes('[') ? `'${origin}'` : origin}`;
      this.#refusals.warn({ origin }, `Refused a page from ${origin}. If it is yours, admit it with ${flag}`);
    } else {
      this.#refusals.warn(
        {},
        'Refused a page with no usable origin, such as one opened from a file. If it is yours, serve it over HTTP and admit its origin with --allow-origin.',
      );
    }
  }
}

/** A URL's host may hold `$`, `;` or quotes, which must not reach a command that someone will paste. */
const PLAIN_ORIGIN = /^https?:\/\/([\w.-]{1,253}|\[[\da-f:]+\])(:\d+)?$/;

const CORS_HEADERS = { vary: 'Origin', 'access-control-expose-headers': '*, Content-Disposition, Rowcast-Version' };

function originOf(url: string): string {
  return URL.canParse(url) ? new URL(url).origin : 'null';
}

function hostNameOf(host: string): string {
  return /^(\[[\da-f:.]+\]|[\w.-]+)(:\d+)?$/i.exec(host)?.[1]?.toLowerCase() ?? '';
}

function checkOrigin(text: string): string {
  if (text === '*') return text;
  if (originOf(text) !== 'null' && new URL(text).pathname === '/') return originOf(text);
  throw badInput(`${quote(text)} is not an origin. Give one like https://dash.example.com or http://localhost:5173.`);
}

function checkHostName(text: string): string {
  if (text === '*') return text;
  if (hostNameOf(text) !== '') return hostNameOf(text);
  throw badInput(`${quote(text)} is not a host name. Give one like rowcast.example.com.`);
}
