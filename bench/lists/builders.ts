// Lists of the kinds that services send, as users of Knex and Kysely write them.
import { sql } from 'kysely';
import { fromKysely } from 'pagewise/kysely';
import type { Bench } from '../databases.js';

export function knexLists({ db }: Bench) {
  const issues = () => db({ i: 'pagewise_issues' }).select('i.*');
  const repos = () => db({ r: 'pagewise_repos' }).select('r.*').whereNull('r.deleted_at');
  const posts = () => db({ p: 'pagewise_posts' }).select('p.*');
  const memberships = () => db('pagewise_members').select('repo_id').where('user_id', 1);
  return {
    "a repository's open issues, with people": () =>
      issues()
        .join({ a: 'pagewise_users' }, 'a.id', 'i.author_id')
        .leftJoin({ s: 'pagewise_users' }, 's.id', 'i.assignee_id')
        .select('a.name as author', 's.name as assignee')
        .where({ 'i.repo_id': 1, 'i.state': 'open' })
        .orderBy('i.updated_at', 'desc'),
    'issues that a user may see': () =>
      issues().whereIn('i.repo_id', memberships()).orderBy('i.updated_at', 'desc'),
    'owned or shared repositories': () =>
      repos()
        .distinct()
        .leftJoin({ m: 'pagewise_members' }, 'm.repo_id', 'r.id')
        .where((either) => either.where('r.owner_id', 2).orWhere('m.user_id', 1))
        .orderBy('r.updated_at', 'desc'),
    'repositories with two counts': () =>
      repos()
        .leftJoin({ i: 'pagewise_issues' }, 'i.repo_id', 'r.id')
        .leftJoin({ m: 'pagewise_members' }, 'm.repo_id', 'r.id')
        .countDistinct('i.id as issues')
        .countDistinct('m.user_id as members')
        .groupBy('r.id')
        .orderBy('r.updated_at', 'desc'),
    'users by their number of posts': () =>
      db({ u: 'pagewise_users' })
        .leftJoin({ p: 'pagewise_posts' }, 'p.user_id', 'u.id')
        .select('u.*')
        .count('p.id as posts')
        .groupBy('u.id')
        .orderBy('posts', 'desc'),
    'posts that a user liked': () =>
      posts()
        .join({ l: 'pagewise_likes' }, 'l.post_id', 'p.id')
        .where('l.user_id', 1)
        .orderBy('l.id', 'desc'),
    'posts with no comment': () =>
      posts()
        .leftJoin({ c: 'pagewise_comments' }, 'c.post_id', 'p.id')
        .whereNull('c.id')
        .orderBy('p.id', 'desc'),
    'a search by name, with counts': () =>
      db({ u: 'pagewise_users' })
        .leftJoin({ r: 'pagewise_repos' }, 'r.owner_id', 'u.id')
        .select('u.*')
        .count('r.id as repos')
        .where('u.name', 'like', '%7%')
        .groupBy('u.id')
        .orderBy('u.name'),
    'counts in key order': () =>
      posts()
        .leftJoin({ c: 'pagewise_comments' }, 'c.post_id', 'p.id')
        .count('c.id as n')
        .groupBy('p.id')
        .orderBy('p.id', 'desc'),
    'an unindexed column, with a join': () =>
      posts()
        .leftJoin({ u: 'pagewise_users' }, 'u.id', 'p.user_id')
        .select('u.name')
        .orderBy('p.views', 'desc'),
  };
}

export function kyselyLists({ kysely: db }: Bench) {
  const posts = () => db.selectFrom('pagewise_posts as p').selectAll('p');
  const issues = () => db.selectFrom('pagewise_issues as i').selectAll('i');
  const queries = {
    'comments with their post and its author': () =>
      db
        .selectFrom('pagewise_comments as c')
        .innerJoin('pagewise_posts as p', 'p.id', 'c.post_id')
        .innerJoin('pagewise_users as u', 'u.id', 'p.user_id')
        .select(['c.id', 'c.body', 'p.title', 'u.name'])
        .orderBy('c.at', 'desc'),
    'a feed with flags': () =>
      posts()
        .select((eb) => [
          eb
            .exists(
              eb
                .selectFrom('pagewise_likes as l')
                .select('l.id')
                .whereRef('l.post_id', '=', 'p.id')
                .where('l.user_id', '=', 1),
            )
            .as('liked'),
          eb
            .selectFrom('pagewise_comments as c')
            .select(eb.fn.countAll().as('n'))
            .whereRef('c.post_id', '=', 'p.id')
            .as('comments'),
        ])
        .orderBy('p.at', 'desc'),
    'posts with a tag, by EXISTS': () =>
      posts()
        .where((eb) =>
          eb.exists(
            eb
              .selectFrom('pagewise_tags as t')
              .select('t.tag')
              .whereRef('t.post_id', '=', 'p.id')
              .where('t.tag', '=', 'tag4'),
          ),
        )
        .orderBy('p.at', 'desc'),
    'counts from a grouped subquery': () =>
      posts()
        .leftJoin(
          (eb) =>
            eb
              .selectFrom('pagewise_comments')
              .select(['post_id', eb.fn.countAll().as('n')])
              .groupBy('post_id')
              .as('s'),
          (join) => join.onRef('s.post_id', '=', 'p.id'),
        )
        .select('s.n')
        .orderBy('p.at', 'desc'),
    'open issues first': () =>
      issues()
        .where('i.repo_id', '=', 1)
        .orderBy(sql`i.state = 'open'`, 'desc')
        .orderBy('i.updated_at', 'desc'),
    'issues by assignee, with NULLs': () =>
      issues()
        .leftJoin('pagewise_users as u', 'u.id', 'i.assignee_id')
        .select('u.name')
        .orderBy('i.assignee_id'),
    'posts with both of two tags': () =>
      posts()
        .innerJoin('pagewise_tags as t', 't.post_id', 'p.id')
        .where('t.tag', 'in', ['tag2', 'tag3'])
        .groupBy('p.id')
        .having(sql`count(*)`, '=', 2)
        .orderBy('p.at', 'desc'),
    "documents by their owner's name": () =>
      db
        .selectFrom('pagewise_documents as d')
        .innerJoin('pagewise_users as u', 'u.id', 'd.owner_id')
        .selectAll('d')
        .orderBy('u.name')
        .orderBy('d.created_at', 'desc'),
  };
  return Object.fromEntries(
    Object.entries(queries).map(([name, query]) => [name, () => fromKysely(query(), db)]),
  );
}
