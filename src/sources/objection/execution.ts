import type { Builder } from '../knex/builder.js';

/** The part of an Objection query builder that we use. */
export interface ObjectionQuery {
  clone(): ObjectionQuery;
  execute(): Promise<unknown>;
  isFind(): boolean;
  has(operation: RegExp): boolean;
  tableName(): string;
  tableRef(): string;
  modelClass(): { getIdColumnArray(): (string | null)[] };
  onBuildKnex(hook: (builder: Builder, built: ObjectionQuery) => void): ObjectionQuery;
  findOperation(test: (operation: Operation) => boolean): Operation | null;
}

interface Operation {
  readonly func?: unknown;
  /** Only the operation behind `withGraphJoined` has one. */
  readonly joiner?: {
    readonly tableTree: {
      readonly nodes: readonly { readonly relation?: { isOneToOne(): boolean } }[];
    };
  };
}

/** A run of the query, held at the moment when it would send its SQL. */
export interface Execution {
  /** What it would send, after `beforeFind`, modifiers and all other hooks. */
  readonly builder: Builder;
  /** Set for `withGraphJoined`: the name of the model's table, and whether each relation is declared to-one. */
  readonly graph: { readonly parent: string; readonly isToOne: boolean } | undefined;
  /** Goes on as if the database had answered with `rows`. `models` is what it made of them. */
  resume(rows: readonly unknown[]): Promise<{ models: unknown[]; result: unknown }>;
  /** Goes on as if the database had failed. It rejects as the query would, unless `onError` answers. */
  fail(error: unknown): Promise<unknown>;
}

/** Resolves to the query's result if it never reaches the database, as after `cancelQuery`. */
export function suspend(query: ObjectionQuery): Promise<Execution | { result: unknown }> {
  return new Promise((resolve, reject) => {
    // Both changes are to objects that are made for this one run.
    const hold = (builder: Builder, built: ObjectionQuery): void => {
      let models: unknown[] = [];
      // This step comes before any hook of the program's can drop or sort the models.
      const onAfter1 = (_: unknown, made: unknown[]): unknown[] => {
        models = [...made];
        return made;
      };
      Object.assign(built.findOperation(({ func }) => func === hold) ?? {}, { onAfter1 });

      // Objection finishes the Knex builder, and then awaits it.
      const then = (answer: (rows: unknown[]) => void, refuse: (error: unknown) => void): void => {
        const resume: Execution['resume'] = async (rows) => {
          answer([...rows]);
          const result = await finished;
          return { models, result };
        };
        const fail: Execution['fail'] = (error) => {
          refuse(error);
          return finished;
        };
        resolve({
          builder,
          graph: graphOf(built),
          resume,
          fail,
        });
      };
      Object.assign(builder, { then });
    };
    const finished = query.clone().onBuildKnex(hold).execute();
    finished.then((result) => resolve({ result }), reject);
  });
}

function graphOf(query: ObjectionQuery): Execution['graph'] {
  const nodes = query.findOperation(({ joiner }) => Boolean(joiner))?.joiner?.tableTree.nodes;
  return (
    nodes && {
      parent: query.tableRef(),
      isToOne: nodes.every(({ relation }) => relation?.isOneToOne() ?? true),
    }
  );
}
