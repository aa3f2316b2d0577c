import { GraphQLError } from 'graphql';
import { type RowcastError, limitExceeded } from '../../engine/errors.js';
import type { Limits } from '../../service/limits.js';

/** A level of a filter is a list and an object, and a few levels of arguments lie around a value. */
export function deepestInput(limits: Limits): number {
  return 2 * limits.maxFilterDepth + limits.maxValueDepth + 8;
}

export function tooDeep(subject: string, limits: Limits): GraphQLError {
  const message = `${subject} is nested too deep. Values may nest ${limits.maxValueDepth} deep, and filters ${limits.maxFilterDepth} (maxFilterDepth).`;
  return refusal('maxValueDepth', message);
}

export function tooManyLevels({ maxDocumentDepth }: Limits): GraphQLError {
  return refusal(
    'maxDocumentDepth',
    `The document's fields nest more than ${maxDocumentDepth} deep. Select fewer levels.`,
  );
}

export function refusal(limit: keyof Limits, text: string): GraphQLError {
  return asRequestError(limitExceeded(limit, text));
}

/** A refusal of the whole request, in the form from which Yoga takes its HTTP status. */
export function asRequestError({ message, code, details }: RowcastError): GraphQLError {
  return new GraphQLError(message, { extensions: { code, ...details, http: { status: 400, spec: true } } });
}
