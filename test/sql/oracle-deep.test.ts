import { testAwkwardQueries } from '../support/awkward-queries.js';
import { onEngines } from '../support/databases.js';
import { FORCED } from '../support/tuning.js';

onEngines((database) => testAwkwardQueries(database, [1, 2, 5], FORCED));
