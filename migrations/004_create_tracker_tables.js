// Tables as applications have them: few of their indexes end in the primary key.
export function up(knex) {
  return knex.schema
    .createTable('pagewise_likes', (table) => {
      table.integer('id').primary();
      table.integer('post_id').notNullable();
      table.integer('user_id').notNullable().index();
      table.unique(['post_id', 'user_id']);
    })
    .createTable('pagewise_translations', (table) => {
      table.integer('id').primary();
      table.integer('post_id').notNullable();
      table.string('lang', 2).notNullable();
      table.string('title', 200).notNullable();
      table.unique(['post_id', 'lang']);
    })
    .createTable('pagewise_repos', (table) => {
      table.integer('id').primary();
      table.integer('owner_id').notNullable().index();
      table.integer('stars').notNullable().index();
      table.datetime('updated_at').notNullable().index();
      table.datetime('deleted_at');
      table.string('name', 200).notNullable();
    })
    .createTable('pagewise_members', (table) => {
      table.integer('repo_id').notNullable();
      table.integer('user_id').notNullable().index();
      table.primary(['repo_id', 'user_id']);
    })
    .createTable('pagewise_issues', (table) => {
      table.integer('id').primary();
      table.integer('repo_id').notNullable();
      table.integer('author_id').notNullable().index();
      table.integer('assignee_id').index();
      table.string('state', 8).notNullable();
      table.datetime('updated_at').notNullable().index();
      table.string('title', 200).notNullable();
      table.index(['repo_id', 'updated_at']);
    })
    .createTable('pagewise_documents', (table) => {
      table.string('id', 16).notNullable().primary();
      table.integer('owner_id').notNullable().index();
      table.datetime('created_at').notNullable().index();
      table.string('title', 200).notNullable();
    });
}

export async function down(knex) {
  for (const table of ['documents', 'issues', 'members', 'repos', 'translations', 'likes']) {
    await knex.schema.dropTable(`pagewise_${table}`);
  }
}
