import { EntitySchema } from 'typeorm';

const id = { type: Number, primary: true };
const [number, text, time] = [{ type: Number }, { type: String }, { type: Date }];
const toOne = (target: string, name: string) => ({
  type: 'many-to-one',
  target,
  joinColumn: { name },
});
const toMany = (target: string, inverseSide: string) => ({
  type: 'one-to-many',
  target,
  inverseSide,
});

/** The benchmark's tables, for TypeORM. */
export const entities = [
  {
    name: 'Entry',
    tableName: 'pagewise_entries',
    columns: { id, created_at: time, status: text, score: number, views: number, body: text },
  },
  { name: 'User', tableName: 'pagewise_users', columns: { id, name: text } },
  {
    name: 'Post',
    tableName: 'pagewise_posts',
    columns: { id, at: time, views: number },
    relations: {
      user: toOne('User', 'user_id'),
      comments: toMany('Comment', 'post'),
      tags: toMany('Tag', 'post'),
    },
  },
  {
    name: 'Comment',
    tableName: 'pagewise_comments',
    columns: { id, at: time },
    relations: { post: toOne('Post', 'post_id') },
  },
  {
    name: 'Tag',
    tableName: 'pagewise_tags',
    columns: { post_id: id, tag: { ...text, primary: true } },
    relations: { post: toOne('Post', 'post_id') },
  },
  {
    name: 'Repo',
    tableName: 'pagewise_repos',
    columns: { id, stars: number, updated_at: time, deleted_at: { ...time, deleteDate: true } },
    relations: { owner: toOne('User', 'owner_id') },
  },
  {
    name: 'Issue',
    tableName: 'pagewise_issues',
    columns: { id, state: text, updated_at: time, title: text },
    relations: {
      repo: toOne('Repo', 'repo_id'),
      author: toOne('User', 'author_id'),
      assignee: toOne('User', 'assignee_id'),
    },
  },
].map((options) => new EntitySchema(options));
