// Queries over the blog's tables, made to trip up name resolution and the proofs.
import fc from 'fast-check';

const oneOf = (...choices: string[]) => fc.constantFrom(...choices);
const when = (condition: boolean, ...choices: string[]) => (condition ? choices : []);

/** Each join has its own alias and a column to select. `:n` is one value that is bound wherever it stands. */
function joinsOn(engine: string) {
  return {
    'u.name': oneOf(
      'users u on u.id = p.user_id',
      'users u on u.id = p.user_id + 1 and boss = 1',
      'users u on u.id = 2 and p.day > :n',
      'users u on boss = p.user_id',
      'users u on u.id = p.user_id or u.id = :n',
      'users u on u.id = (select max(x.user_id) from comments x where x.post_id = p.id)',
      '(select id, name from users where id > :n) u on u.id = p.user_id',
    ),
    'c.stars': oneOf(
      'comments c on c.post_id = p.id',
      'comments c on c.post_id = p.id and stars > :n',
      'comments c on c.id = p.id',
      'comments c on c.id = u.id and c.post_id <> p.id',
      '(comments c join users cu on cu.id = c.user_id) on c.post_id = p.id',
      '(comments c left join likes cl on cl.post_id = c.post_id) on c.id = p.id',
      '(select post_id, max(stars) as stars from comments group by post_id) c on c.post_id = p.id',
      '(select distinct post_id, stars from comments) c on c.post_id = p.id',
      ...when(
        engine === 'postgres',
        'lateral (select stars from comments where post_id = p.id order by id limit 1) c on true',
      ),
    ),
    'pt.post_id': oneOf(
      'post_tags pt on pt.post_id = p.id',
      'post_tags pt on pt.post_id = p.id and tag_id = :n',
      'post_tags pt on pt.post_id = p.id and tag_id = c.stars',
      '(select distinct post_id from post_tags where tag_id > :n) pt on pt.post_id = p.id',
      '(post_tags pt join tags on tags.id = tag_id and tags.id = 2) on pt.post_id = p.id',
    ),
    't.label': oneOf(
      'tags t on t.id = tag_id',
      'tags t on t.id = tag_id and t.id = 2',
      'tags t on t.id = p.pinned',
    ),
    // The alias is the name of another table.
    'likes.words': oneOf(
      "translations likes on likes.post_id = p.id and lang = 'en'",
      'translations likes on likes.post_id = p.id',
    ),
    ...(engine === 'postgres' && {
      'f.value': oneOf('generate_series(1, p.pinned + 1) f (value) on true'),
    }),
    ...(engine === 'sqlite' && {
      'f.value': oneOf('json_each(json_array(1, p.pinned)) f on true'),
    }),
  };
}

const FILTERS = [
  ...['pinned = 0', 'p.day is not null', '(p.day > :n or :n > 1)', "p.id <> 3 and title <> 't0'"],
  ...[
    "name <> 'b'",
    'u.id is null',
    'stars > :n',
    '(stars > 1 or p.day = 1)',
    'c.stars is null',
    'c.post_id is null',
    '(pt.post_id is null or p.pinned = 1)',
    'c.stars in (1, 2)',
  ],
  ...[
    'tag_id in (1, 2)',
    'tag_id = :n',
    'pt.post_id is not null',
    "label = 'x'",
    'coalesce(words, 9) > 3',
  ],
  'p.id in (select post_id from comments where stars > 0)',
  'not exists (select 1 from likes where post_id = p.id and user_id = pinned)',
  'exists (select 1 from users p where p.id = day)',
  'exists (select 1 from comments u where u.post_id = p.id and u.at > c.stars)',
];

const COUNTED = '(select count(*) from comments x where x.post_id = p.id and x.stars >= :n)';
const OWN_TERMS = ['p.day', 'day', 'pinned', 'p.id', 'p.user_id', 'coalesce(p.day, :n)', COUNTED];

/** Each query selects its sort values as `s0`, `s1` and so on, so that a test can check the order. */
export function generatedQueries(engine: string) {
  const joins = Object.entries(joinsOn(engine)).map(([column, join]) =>
    fc.option(
      fc.record({
        column: fc.constant(column),
        kind: oneOf('join', 'left join', 'left join', 'left join', 'right join'),
        join,
      }),
      { freq: 2, nil: undefined },
    ),
  );
  const parts = fc.record({
    first: oneOf(
      'posts p',
      'posts p',
      'posts p',
      'posts p',
      '(select * from posts where id > :n) p',
    ),
    joins: fc.tuple(...joins).map((list) => list.filter(Boolean)),
    filters: fc.subarray(FILTERS, { maxLength: 2 }),
    shape: oneOf(
      'rows',
      'rows',
      'groups',
      'wider groups',
      'distinct',
      'wider distinct',
      'subquery',
      'union',
    ),
    terms: fc.array(fc.record({ pick: fc.nat(), way: oneOf('', ' desc') }), {
      minLength: 1,
      maxLength: 2,
    }),
  });
  return fc.noBias(parts).map(written);
}

function written({ first, joins, filters, shape, terms }): string {
  const columns = joins.map(({ column }) => column);
  const from = [first, ...joins.map(({ kind, join }) => `${kind} ${join}`)].join(' ');
  const rows = `from ${from}${filters.length > 0 ? ` where ${filters.join(' and ')}` : ''}`;

  const extra =
    {
      groups: [],
      distinct: [],
      'wider groups': columns.slice(0, 1),
      'wider distinct': columns.slice(-1),
    }[shape] ?? columns;
  const choices = [...OWN_TERMS, ...extra];
  const sorted = terms.map(({ pick }, at) => `${choices[pick % choices.length]} as s${at}`);
  const list = [
    ...sorted,
    'p.id',
    '-1 as constant',
    ...extra.map((column, at) => `${column} as c${at}`),
  ];
  const order = `order by ${terms.map(({ way }, at) => `s${at}${way}`).join(', ')}`;

  if (shape.includes('groups')) {
    const groups = ['p.id', 'p.day', 'p.pinned', 'p.user_id', ...extra];
    return `select ${list}, count(*) as n ${rows} group by ${groups} ${order}`;
  }
  const select = `select ${shape.includes('distinct') ? 'distinct ' : ''}${list} ${rows}`;
  if (shape === 'subquery') return `select * from (${select}) s ${order}`;
  return shape === 'union' ? `${select} union ${select} ${order}` : `${select} ${order}`;
}
