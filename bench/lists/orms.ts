// Lists of the kinds that services send, as users of Drizzle and TypeORM write them.
import { and, count, desc, eq, getTableColumns, gt, inArray, isNull, max } from 'drizzle-orm';
import { fromDrizzle } from 'pagewise/drizzle';
import { fromTypeorm } from 'pagewise/typeorm';
import type { Bench } from '../databases.js';

const through = (adapt, queries: Record<string, () => unknown>) =>
  Object.fromEntries(Object.entries(queries).map(([name, query]) => [name, () => adapt(query())]));

export function drizzleLists({
  drizzle: { db, users, posts, comments, tags, repos, issues },
}: Bench) {
  const ofPosts = getTableColumns(posts);
  return through(fromDrizzle, {
    'live repositories with their owner': () =>
      db
        .select({ id: repos.id, repo: repos, owner: users })
        .from(repos)
        .innerJoin(users, eq(users.id, repos.owner_id))
        .where(isNull(repos.deleted_at))
        .orderBy(desc(repos.updated_at)),
    'posts with an author and a count': () =>
      db
        .select({ ...ofPosts, author: users.name, comments: count(comments.id) })
        .from(posts)
        .leftJoin(users, eq(users.id, posts.user_id))
        .leftJoin(comments, eq(comments.post_id, posts.id))
        .groupBy(posts.id, users.id)
        .orderBy(desc(posts.at)),
    'distinct posts in key order': () =>
      db
        .selectDistinct(ofPosts)
        .from(posts)
        .innerJoin(tags, eq(tags.post_id, posts.id))
        .where(inArray(tags.tag, ['tag5', 'tag6']))
        .orderBy(desc(posts.id)),
    'threads by their last comment': () =>
      db
        .select({ id: comments.post_id, last: max(comments.at) })
        .from(comments)
        .groupBy(comments.post_id)
        .orderBy(desc(max(comments.at))),
    'open issues of starred repositories': () =>
      db
        .select(getTableColumns(issues))
        .from(issues)
        .innerJoin(repos, eq(repos.id, issues.repo_id))
        .where(and(gt(repos.stars, 0), eq(issues.state, 'open')))
        .orderBy(desc(issues.updated_at)),
    'findMany of one repository': () =>
      db.query.issues.findMany({ where: eq(issues.repo_id, 1), orderBy: desc(issues.updated_at) }),
  });
}

export function typeormLists({ typeorm }: Bench) {
  const all = (entity: string, alias: string) => typeorm.createQueryBuilder(entity, alias);
  return through(fromTypeorm, {
    'issues with three relations': () =>
      all('Issue', 'i')
        .leftJoinAndSelect('i.repo', 'r')
        .leftJoinAndSelect('i.author', 'a')
        .leftJoinAndSelect('i.assignee', 's')
        .orderBy('i.updated_at', 'DESC'),
    'posts with tags and comments': () =>
      all('Post', 'p')
        .leftJoinAndSelect('p.user', 'u')
        .leftJoinAndSelect('p.tags', 't')
        .leftJoinAndSelect('p.comments', 'c')
        .orderBy('p.at', 'DESC'),
    'posts with children, in key order': () =>
      all('Post', 'p').leftJoinAndSelect('p.comments', 'c').orderBy('p.id', 'DESC'),
    'tagged posts, by find options': () =>
      all('Post', 'p').setFindOptions({
        relations: { comments: true },
        where: { tags: { tag: 'tag7' } },
        order: { at: 'DESC' },
      }),
    'repositories by stars, soft-deleted': () =>
      all('Repo', 'r')
        .leftJoinAndSelect('r.owner', 'o')
        .orderBy('r.stars', 'DESC')
        .addOrderBy('r.updated_at', 'DESC'),
    "some users' posts with comments": () =>
      all('Post', 'p')
        .innerJoin('p.user', 'u')
        .leftJoinAndSelect('p.comments', 'c')
        .where('u.id < :id', { id: 50 })
        .orderBy('p.at', 'DESC'),
  });
}
