export { backUp } from '../log/back-up.js';
export { unfollow } from '../postgres/unfollow.js';
export { createServer } from './create-server.js';

export type { Limits } from '../service/limits.js';
export type { Rights } from '../service/rights.js';
export type { Authorize } from './access/authenticate.js';
export type { Identity } from './access/identity.js';
export type { JwtOptions } from './access/jwt-options.js';
export type { ListenOptions, RowcastServer } from './create-server.js';
export type { NatsOptions } from '../log/nats-options.js';
export type { Logger } from '../log/logger.js';
export type { PostgresOptions } from '../postgres/options.js';
export type { UnfollowOptions } from '../postgres/unfollow.js';
export type { ServerOptions } from './options.js';
