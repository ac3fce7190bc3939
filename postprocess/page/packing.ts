// Arrays as bytes: each number's difference from the one `stride` before it, in as few bytes as that needs.
// Meshes and smooth fields shrink to a third or so, in far less time than zlib takes.

const MOST_BYTES_PER_NUMBER = 5;
const HEADER_NUMBERS = 3;

function encode(values: Int32Array, stride: number, out: Uint8Array, from: number): number {
  let at = from;
  for (let i = 0; i < values.length; i++) {
    const difference = (values[i] - (i < stride ? 0 : values[i - stride])) | 0;
    let code = (difference << 1) ^ (difference >> 31);
    for (; code & ~0x7f; code >>>= 7) out[at++] = code | 0x80;
    out[at++] = code;
  }
  return at;
}

/** Turns floats' bits into integers in the floats' own order, so that near values differ little. */
function roundBits(bits: Int32Array, dropped: number): void {
  for (let i = 0; i < bits.length; i++) {
    const sign = bits[i] >> 31;
    const magnitude = Math.min((bits[i] & 0x7fffffff) + ((1 << dropped) >> 1), 0x7fffffff) >> dropped;
    bits[i] = magnitude ^ sign;
  }
}

export class Packer {
  private buffer = new Uint8Array(1 << 16);
  private length = 0;

  private put(values: Int32Array, stride: number, dropped: number): void {
    const needed = this.length + MOST_BYTES_PER_NUMBER * (HEADER_NUMBERS + values.length);
    if (needed > this.buffer.length) {
      const larger = new Uint8Array(2 * needed);
      larger.set(this.bytes());
      this.buffer = larger;
    }
    this.length = encode(Int32Array.of(values.length, stride, dropped), HEADER_NUMBERS, this.buffer, this.length);
    this.length = encode(values, stride, this.buffer, this.length);
  }

  ints(values: Int32Array, stride = 1): void {
    this.put(values, stride, 0);
  }

  /** Rounds away the last `dropped` of each number's 24 bits. */
  reals(values: Float32Array, stride = 1, dropped = 0): void {
    const bits = new Int32Array(values.slice().buffer);
    roundBits(bits, dropped);
    this.put(bits, stride, dropped);
  }

  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }
}

/** Gives the arrays back in the order in which they were packed. */
export class Unpacker {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  private decode(count: number, stride: number): Int32Array {
    const values = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      let code = 0;
      for (let shift = 0, more = true; more; shift += 7) {
        code |= (this.bytes[this.at] & 0x7f) << shift;
        more = this.bytes[this.at++] >= 0x80;
      }
      values[i] = ((code >>> 1) ^ -(code & 1)) + (i < stride ? 0 : values[i - stride]);
    }
    return values;
  }

  ints(): Int32Array {
    const [count, stride] = this.decode(HEADER_NUMBERS, HEADER_NUMBERS);
    return this.decode(count, stride);
  }

  reals(): Float32Array {
    const [count, stride, dropped] = this.decode(HEADER_NUMBERS, HEADER_NUMBERS);
    const bits = this.decode(count, stride);
    for (let i = 0; i < count; i++) bits[i] = bits[i] < 0 ? (~bits[i] << dropped) | 0x80000000 : bits[i] << dropped;
    return new Float32Array(bits.buffer);
  }
}
