import { createHash } from 'node:crypto';
import type { OutgoingHttpHeaders } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Exchange } from '../routes/route.js';

interface Content {
  readonly plain: Buffer;
  readonly gzipped: Buffer;
  readonly etag: string;
}

/** A page or an asset. It is loaded and compressed when first asked for, and revalidated by ETag. */
export class StaticFile {
  readonly #load: () => Promise<string | Buffer>;
  readonly #headers: OutgoingHttpHeaders;
  #content: Promise<Content> | undefined;

  constructor(load: () => Promise<string | Buffer>, headers: OutgoingHttpHeaders) {
    this.#load = load;
    this.#headers = headers;
  }

  async send({ request, response }: Exchange): Promise<void> {
    const { plain, gzipped, etag } = await (this.#content ??= this.#prepare());
    const headers = { ...this.#headers, etag, 'cache-control': 'no-cache', vary: 'Accept, Accept-Encoding' };
    if (request.headers['if-none-match'] === etag) {
      response.writeHead(304, headers).end();
    } else if (/\bgzip\b/.test(String(request.headers['accept-encoding']))) {
      response
        .writeHead(200, { ...headers, 'content-encoding': 'gzip', 'content-length': gzipped.length })
        .end(gzipped);
    } else {
      response.writeHead(200, { ...headers, 'content-length': plain.length }).end(plain);
    }
  }

  async #prepare(): Promise<Content> {
    try {
      const plain = Buffer.from(await this.#load());
      return {
        plain,
        gzipped: await promisify(gzip)(plain),
        etag: `W/"${createHash('sha1').update(plain).digest('base64url')}"`,
      };
    } catch (error) {
      this.#content = undefined;
      throw error;
    }
  }
}
