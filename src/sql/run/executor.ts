import type { CompiledQuery } from '../analyze/compiled-query.js';
import { compile, parse, type Variant } from '../compile.js';
import type { Select } from '../parse/tree.js';
import type { Query } from '../query.js';
import { catalogOf } from '../schema/catalog.js';
import { SchemaNeeded } from '../schema/schema.js';
import type { Settings } from '../settings.js';
import { askCatalog } from './ask-catalog.js';
import { Sender } from './sender.js';

/** Runs one paginator's statements for a query, and loads the schema when the analysis asks for it. */
export class Executor {
  readonly query: Query;
  readonly settings: Settings;
  readonly select: Select;
  readonly #variant: Variant;
  /** Whether this paginator has loaded the facts itself. */
  #isCurrent = false;

  constructor(
    query: Query,
    settings: Settings,
    variant: Variant = settings,
    select = parse(query),
  ) {
    this.query = query;
    this.settings = settings;
    this.select = select;
    this.#variant = variant;
  }

  /** An executor of the same query in another order. */
  with(variant: Variant): Executor {
    return new Executor(this.query, this.settings, { ...this.#variant, ...variant }, this.select);
  }

  /** `task` may be started more than once, so it must change nothing before its analysis is done. */
  async run<Result>(task: (sender: Sender) => Result | Promise<Result>): Promise<Result> {
    let compiled = compile(this.query, this.select, this.#variant);
    for (let isNeeded = compiled.schema.mustBeCurrent; ; isNeeded = true) {
      if (isNeeded && !(this.#isCurrent && compiled.schema.facts))
        compiled = await this.#load(compiled);
      try {
        return await task(new Sender(this.query, this.settings, compiled));
      } catch (error) {
        if (!(error instanceof SchemaNeeded)) throw error;
      }
    }
  }

  async #load(compiled: CompiledQuery): Promise<CompiledQuery> {
    const { query, select, settings } = this;
    const sender = new Sender(query, settings, compiled);
    const facts = await catalogOf(query.pool).load(select, query.dialect, {
      bind: sender.bind,
      ask: (questions) => askCatalog(sender, questions),
    });
    this.#isCurrent = true;
    return compile(query, select, this.#variant, facts);
  }
}
