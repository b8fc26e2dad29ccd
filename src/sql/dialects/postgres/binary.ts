// The text of a float, a date or an interval depends on the session's settings, and does not always
// read back as the same value. So these types leave in binary, and their text is written here.

type Writer = (bytes: Buffer) => string;

const DAY = 86_400_000_000n;
const DAYS_IN_400_YEARS = 146_097;
const INT32_MAX = 2 ** 31 - 1;
const INT64_MAX = 2n ** 63n - 1n;

const FLOAT4 = 700;
const FLOAT8 = 701;

/** By the OID of the type. */
const WRITERS = new Map<number, Writer>([
  [FLOAT4, (bytes) => String(bytes.readFloatBE())],
  [FLOAT8, (bytes) => String(bytes.readDoubleBE())],
  [1082, date],
  [1114, (bytes) => timestamp(bytes, '')],
  [1184, (bytes) => timestamp(bytes, '+00')],
  [1186, interval],
  ...[1021, 1022, 1182, 1115, 1185, 1187].map((oid) => [oid, array] as const),
  [3912, (bytes) => range(bytes, 1082)],
  [3908, (bytes) => range(bytes, 1114)],
  [3910, (bytes) => range(bytes, 1184)],
]);

export const BINARY_TYPES = [...WRITERS.keys()];

/** These could leave as text, but one expression for all is shorter where a column's type is known. */
const PLAIN_WRITERS = new Map<number, Writer>([
  [21, (bytes) => String(bytes.readInt16BE())],
  [23, (bytes) => String(bytes.readInt32BE())],
  [20, (bytes) => String(bytes.readBigInt64BE())],
  [25, String],
  [1043, String],
  [2950, (bytes) => bytes.toString('hex').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')],
]);

export function isReadable(type: number): boolean {
  return WRITERS.has(type) || PLAIN_WRITERS.has(type);
}

export function isFloat(type: number): boolean {
  return type === FLOAT4 || type === FLOAT8;
}

/** Text that the type reads as this value under any setting. */
export function textOfBinary(type: number, bytes: Buffer): string {
  return ((WRITERS.get(type) ?? PLAIN_WRITERS.get(type)) as Writer)(bytes);
}

function date(bytes: Buffer): string {
  const days = bytes.readInt32BE();
  if (Math.abs(days) >= INT32_MAX) return infinity(days > 0);
  return dated(days, '');
}

function timestamp(bytes: Buffer, zone: string): string {
  const micros = bytes.readBigInt64BE();
  if (micros >= INT64_MAX || micros <= -INT64_MAX) return infinity(micros > 0n);
  const ofDay = ((micros % DAY) + DAY) % DAY;
  return dated(Number((micros - ofDay) / DAY), ` ${clock(ofDay)}${zone}`);
}

/** Each field has a sign, or the SQL standard's style would lend the first one's to the rest. */
function interval(bytes: Buffer): string {
  const [micros, days, months] = [
    bytes.readBigInt64BE(),
    bytes.readInt32BE(8),
    bytes.readInt32BE(12),
  ];
  if (Math.abs(months) >= INT32_MAX && Math.abs(days) >= INT32_MAX) return infinity(months > 0);
  const signed = (number: number): string => (number < 0 ? `${number}` : `+${number}`);
  const time = micros < 0n ? `-${clock(-micros)}` : `+${clock(micros)}`;
  return `${signed(months)} mons ${signed(days)} days ${time}`;
}

/** A header, a length and a lower bound for each dimension, and then each element with its size. */
function array(bytes: Buffer): string {
  const elementType = bytes.readInt32BE(8);
  const dimensions = Array.from({ length: bytes.readInt32BE() }, (_, at) => ({
    length: bytes.readInt32BE(12 + at * 8),
    lower: bytes.readInt32BE(16 + at * 8),
  }));
  let offset = 12 + dimensions.length * 8;

  function next(depth: number): string {
    const dimension = dimensions[depth];
    if (dimension) return `{${Array.from(dimension, () => next(depth + 1)).join(',')}}`;
    const size = bytes.readInt32BE(offset);
    offset += 4 + Math.max(size, 0);
    return size < 0
      ? 'NULL'
      : `"${textOfBinary(elementType, bytes.subarray(offset - size, offset))}"`;
  }

  const bounds = dimensions.map(({ length, lower }) => `[${lower}:${lower + length - 1}]`);
  return dimensions.length > 0 ? `${bounds.join('')}=${next(0)}` : '{}';
}

/** A byte of flags, and then each bound that there is, with its size. */
function range(bytes: Buffer, boundType: number): string {
  const has = (flag: number): boolean => (bytes.readUInt8() & flag) > 0;
  const [isEmpty, holdsLower, holdsUpper, noLower, noUpper] = [1, 2, 4, 8, 16].map(has);
  if (isEmpty) return 'empty';
  const boundAt = (offset: number): string =>
    `"${textOfBinary(boundType, bytes.subarray(offset))}"`;
  const lower = noLower ? '' : boundAt(5);
  const upper = noUpper ? '' : boundAt(noLower ? 5 : 9 + bytes.readInt32BE(1));
  return `${holdsLower ? '[' : '('}${lower},${upper}${holdsUpper ? ']' : ')'}`;
}

/** `days` count from 2000-01-01. The calendar repeats, which brings any year within Date's reach. */
function dated(days: number, time: string): string {
  const cycles = Math.floor(days / DAYS_IN_400_YEARS);
  const day = new Date(Date.UTC(2000, 0, 1 + days - cycles * DAYS_IN_400_YEARS));
  const year = day.getUTCFullYear() + cycles * 400;
  const rest = `-${padded(day.getUTCMonth() + 1)}-${padded(day.getUTCDate())}${time}`;
  return year > 0 ? padded(year, 4) + rest : `${padded(1 - year, 4)}${rest} BC`;
}

function clock(micros: bigint): string {
  const seconds = Number(micros / 1_000_000n);
  const fraction = `.${padded(Number(micros % 1_000_000n), 6)}`.replace(/\.?0*$/, '');
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return `${padded(hours)}:${padded(minutes)}:${padded(seconds % 60)}${fraction}`;
}

function padded(number: number, digits = 2): string {
  return String(number).padStart(digits, '0');
}

function infinity(isPositive: boolean): string {
  return isPositive ? 'infinity' : '-infinity';
}
