import type { Logger } from '../log/logger.js';
import type { Service } from '../service/service.js';

export function startDemo(_service: Service, _stopping: AbortSignal, _logger: Logger): Promise<void> {
  return Promise.reject(new Error('There is no demo yet.'));
}
