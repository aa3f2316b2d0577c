import type { Logger } from '../log/logger.js';
import type { Service } from '../service/service.js';
import type { ReadFlags } from './read-flags.js';

export function loadFiles(
  _service: Service,
  files: readonly string[],
  _flags: ReadFlags,
  _logger: Logger,
): Promise<void> {
  return files.length > 0 ? Promise.reject(new Error('Files cannot be read yet.')) : Promise.resolve();
}
