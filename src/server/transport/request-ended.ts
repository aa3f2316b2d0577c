import { RowcastError } from '../../engine/errors.js';

/** One abort reason for all, since making an error for each request would cost it a stack trace. */
export const REQUEST_ENDED: Error = new RowcastError('UNAVAILABLE', 'The request has ended.');
