// JavaScript moves shared memory a word at a time, on one thread.

/** Ranges count 4-byte words and start at multiples of four. */
export function copyWords(from: i32, to: i32, source: usize, target: usize): void {
  let i = from;
  for (; i + 4 <= to; i += 4) v128.store(target + (<usize>i << 2), v128.load(source + (<usize>i << 2)));
  for (; i < to; i++) store<i32>(target + (<usize>i << 2), load<i32>(source + (<usize>i << 2)));
}
