import { BoundedMap, remember } from '../cache.js';

/** Not imported, so that a browser's bundler can take the page lists out of this package. */
const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');

/** Wraps a payload as URL-safe text that opens only unchanged, and only in the same `context`. */
export interface Envelope {
  /** The first character of a token, which names its format. */
  readonly format: string;
  close(payload: string, context: string): string;
  open(text: string, context: string): string | undefined;
}

export function envelopeFor(secrets: readonly [Secret, ...Secret[]] | undefined): Envelope {
  return secrets ? sealed(secrets) : unsealed;
}

/** The JSON in an envelope, if it opens and holds any. */
export function openJson(envelope: Envelope, text: string, context: string): unknown {
  try {
    return JSON.parse(envelope.open(text, context) ?? 'null');
  } catch {
    return undefined;
  }
}

const CHECKSUM_LENGTH = 10;

/** Catches damage and mix-ups. Anyone can read such a token, or make one. */
const unsealed: Envelope = {
  format: 'A',
  close(payload, context) {
    const body = Buffer.from(payload).toString('base64url');
    return checksum(body, context) + body;
  },
  open(text, context) {
    const body = text.slice(CHECKSUM_LENGTH);
    const isIntact = text.startsWith(checksum(body, context));
    return isIntact ? Buffer.from(body, 'base64url').toString() : undefined;
  },
};

function checksum(body: string, context: string): string {
  return crypto()
    .hash('sha256', context + body, 'base64url')
    .slice(0, CHECKSUM_LENGTH);
}

const TAG_BYTES = 16;
const PADDED_BYTES = 32;

/**
 * Encrypts and authenticates. The MAC is also the cipher's IV (the SIV construction), so a row
 * always has the same cursor, and a secret has no budget of nonces to run out of.
 */
function sealed(secrets: readonly [Secret, ...Secret[]]): Envelope {
  return {
    format: 'B',
    close(payload, context) {
      const keys = keysOf(secrets[0]);
      // Padding hides the exact length of a hidden row's values. JSON ignores the spaces.
      const body = Buffer.alloc(
        Math.ceil(Buffer.byteLength(payload) / PADDED_BYTES) * PADDED_BYTES,
        ' ',
      );
      body.write(payload);
      const tag = authenticate(keys, body, context);
      return Buffer.concat([tag, crypt(keys, tag, body)]).toString('base64url');
    },
    open(text, context) {
      const bytes = Buffer.from(text, 'base64url');
      // Node skips what is not base64, which would let an altered token through.
      if (bytes.length <= TAG_BYTES || bytes.toString('base64url') !== text) return undefined;
      const tag = bytes.subarray(0, TAG_BYTES);
      for (const keys of secrets.map(keysOf)) {
        const body = crypt(keys, tag, bytes.subarray(TAG_BYTES));
        if (crypto().timingSafeEqual(tag, authenticate(keys, body, context)))
          return body.toString();
      }
      return undefined;
    },
  };
}

/** At least 32 bytes of random text or data. */
export type Secret = string | Uint8Array;

interface Keys {
  readonly mac: Buffer;
  readonly cipher: Buffer;
}

// Services make a paginator for each request, so the keys have to outlive it.
const derived = new BoundedMap<string, Keys>(1000);

function keysOf(secret: Secret): Keys {
  return remember(derived, Buffer.from(secret).toString('hex'), () => {
    const bytes = Buffer.from(crypto().hkdfSync('sha256', secret, '', 'pagewise cursor B', 64));
    return { mac: bytes.subarray(0, 32), cipher: bytes.subarray(32) };
  });
}

function authenticate(keys: Keys, body: Buffer, context: string): Buffer {
  return crypto()
    .createHmac('sha256', keys.mac)
    .update(context)
    .update(body)
    .digest()
    .subarray(0, TAG_BYTES);
}

/** Counter mode is its own inverse. */
function crypt(keys: Keys, iv: Buffer, bytes: Buffer): Buffer {
  return crypto().createCipheriv('aes-256-ctr', keys.cipher, iv).update(bytes);
}
