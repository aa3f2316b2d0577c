import { openReport } from '../../report/open-report.js';
import { PAGE_POLICY } from '../../report/page-style.js';
import { writeReport } from '../../report/write-report.js';
import { sendChunks } from '../transport/respond.js';
import type { Route } from './route.js';
import { admitViewRequest } from './view-request.js';

export const reportRoute: Route = {
  kind: 'data',
  methods: ['GET'],
  path: /^\/tables\/([^/]*)\/report$/,
  async handle(exchange, { service }) {
    const { request, response } = exchange;
    const asked = await admitViewRequest(exchange, service, ['title']);
    const options = { ...asked.sheet, title: asked.given.title, matchText: asked.matchText };
    const report = await asked.read((view) => openReport(view, options));
    try {
      response.writeHead(200, {
        'content-type': 'text/html; charset=utf-8',
        'content-security-policy': `${PAGE_POLICY}; frame-ancestors 'none'`,
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-store',
        'rowcast-version': report.version,
      });
      if (request.method !== 'HEAD') await sendChunks(response, writeReport(report));
      response.end();
    } finally {
      report.snapshot.release();
    }
  },
};
