import { vi } from 'vitest';
import { testAwkwardQueries } from '../support/awkward-queries.js';
import { onEngines } from '../support/databases.js';

vi.mock('../../src/sql/statements/thresholds.js', () => import('../support/no-thresholds.js'));

onEngines((database) => testAwkwardQueries(database, [1, 2, 5]));
