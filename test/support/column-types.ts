export const quoted = (...texts: string[]) => texts.map((text) => `'${text}'`);
const TEXTS = quoted(
  '',
  'a',
  'A',
  'a ',
  '日本語',
  '😀',
  'a😀',
  'a b',
  '+',
  '>>>',
  "it''s",
  '(1)',
  '[1]',
  '10',
  '9',
  '1e999x',
);
const BIG = ['9007199254740992', '9007199254740993', '9007199254740994', '-9223372036854775807'];
const FLOATS = ['0.1', '0.3', '0.30000001', '1e-30', '16777217', '1234567.9', '1234567.7', '-0.5'];
export const DOUBLES = [
  '0.1',
  '0.30000000000000004',
  '0.3',
  '1e300',
  '5e-300',
  '1.2345678901234567e-9',
];
export const TIMES = quoted(
  ...['123100', '123200', '123300'].map((micro) => `2026-03-08 02:30:00.${micro}`),
);
const UUIDS = quoted(
  '9a7e47e0-fb23-11f1-8655-020000000001',
  '1a7e47e0-fb23-41f1-8655-02000000000f',
);

/** For each column type, values as SQL, so that the database writes them and no driver does. */
export const TYPES = {
  sqlite: {
    text: [...TEXTS, "'a' || char(0) || 'b'", "'a' || char(0) || 'c'"],
    'text collate nocase': TEXTS,
    integer: BIG,
    real: [...DOUBLES, '9e999', '-9e999'],
    datetime: ['current_timestamp', ...TIMES],
    blob: ["x''", "x'00ff'", "x'ff'", "'5'", '5', '5.5', ...BIG, "'9007199254740993'"],
  },
  postgres: {
    text: TEXTS,
    'char(8)': TEXTS,
    smallint: ['-32768', '7'],
    bigint: BIG,
    real: [...FLOATS, ...quoted('NaN', 'Infinity', '-Infinity')],
    'double precision': DOUBLES,
    numeric: ['0.1', '0.10', '1e-40', '123456789012345678901234567890.1', "'NaN'"],
    timestamptz: [
      ...TIMES,
      'now()',
      "'infinity'",
      "'0044-03-15 BC'",
      "'294276-01-01'",
      "'1999-12-31 23:59:59.5'",
    ],
    timestamp: TIMES,
    date: quoted(
      '2026-03-08',
      '2026-08-03',
      '1999-12-31',
      '0001-12-31 BC',
      '5874897-01-01',
      '-infinity',
    ),
    timetz: quoted('10:00+02', '10:00-03:30'),
    interval: quoted(
      '1 day',
      '24 hours',
      '-1 mon 2 days 0.000001 sec',
      '-1 day -2 hours',
      '-1 day +2 hours',
    ),
    boolean: ['true', 'false'],
    uuid: UUIDS,
    bytea: quoted('', '\\x00ff', '\\xff'),
    inet: quoted('10.0.0.1', '10.0.0.0/8', '::1'),
    'int[]': quoted('{}', '{1,2}', '{1,NULL}'),
    jsonb: quoted('null', '1', '"a"', '[1]', '{"a": 1}'),
    int4range: quoted('[1,5)', '(,3)', 'empty'),
    'float8[]': quoted(
      '{}',
      '{0.1,NULL}',
      '{0.30000000000000004}',
      '{0.3}',
      '{{1,2},{3,4}}',
      '[0:0]={0.3}',
    ),
    'timestamptz[]': TIMES.map((time) => `array[${time}::timestamptz]`),
    daterange: quoted('[2026-03-08,2026-08-03)', '(,2026-08-03)', '[2026-08-03,)', 'empty'),
    tstzrange: quoted('(2026-03-08 10:00Z,2026-08-03 10:00Z]', '(,)'),
    ratio: DOUBLES,
    any_mood: quoted('sad', 'fine', 'glad'),
    mood: quoted('sad', 'fine', 'glad'),
    pair: quoted('(1,a)', '(1,b)', '(0,z)'),
  },
  mysql: {
    'varchar(20)': TEXTS,
    'varchar(20) collate utf8mb4_bin': TEXTS,
    'varchar(20) character set latin1': quoted('a', 'é', 'Z'),
    'varbinary(8)': ["x''", "x'00ff'", "x'ff'", "'12'", "'2'"],
    bigint: BIG,
    'bigint unsigned': ['18446744073709551615', '18446744073709551614', '9223372036854775808', '0'],
    float: FLOATS,
    'float(7,2)': ['0.1', '0.11', '12345.67'],
    double: DOUBLES,
    'decimal(40,20)': ['0.1', '0.10000000000000000001', '12345678901234567890', '-1'],
    'datetime(6)': [...TIMES, 'now(6)'],
    'timestamp(6) null': TIMES,
    date: quoted('2026-03-08', '2026-03-09'),
    time: quoted('-10:00:00', '100:00:00', '20:00:00'),
    'datetime not null': quoted('0000-00-00', '2026-03-08'),
    year: ['1999', '2026'],
    'bit(8)': ['0', '5', '200'],
    'bit(64)': ['1', '0x31', '18446744073709551615', '18446744073709551614'],
    "enum('sad', 'fine', 'glad')": quoted('sad', 'fine', 'glad'),
    "enum('1', '2', '10', '3')": quoted('1', '2', '10', '3'),
    "set('z', 'a')": quoted('', 'z', 'a', 'z,a'),
    uuid: UUIDS,
  },
};

/** The types above that PostgreSQL does not come with. */
export const OWN_TYPES = `
  create type mood as enum ('sad', 'fine', 'glad');
  create type pair as (n int, s text);
  create domain ratio as float8;
  create domain any_mood as mood`;

let tables = 0;

/** Makes a table of `id` and `v`, with each value twice and two NULLs. `run` sends a statement. */
export async function createValues(run, engine: string, type: string, values: string[]) {
  const name = `values_${++tables}`;
  await run(`create table ${name} (id integer primary key, v ${type})`);
  const blank = type.includes('not null') ? [] : ['null'];
  const rows = [...values, ...blank, ...values.toReversed(), ...blank];
  // MySQL takes a zero date only under protest.
  const insert = engine === 'mysql' ? 'insert ignore' : 'insert';
  await run(`${insert} into ${name} values ${rows.map((v, id) => `(${id}, ${v})`).join(', ')}`);
  return name;
}
