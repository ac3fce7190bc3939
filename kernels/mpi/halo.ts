// Ghost exchange: which items go to which neighbour, packed into one message each.
import { itemBytes, type DeviceArray, type HostArray, type HostDevice } from '../device.ts';
import type { Halo, Team } from '../team.ts';

export interface Message { readonly rank: number; readonly outgoing: HostArray; readonly incoming: HostArray }

export interface Network extends Team {
  /** Posts all the receives, then all the sends, and waits for them together. */
  trade(messages: readonly Message[]): void;
}

/** What passes between this rank and one other. Its ghosts here are in the order of its own `sent`. */
export interface Link { readonly rank: number; readonly sent: Int32Array; readonly received: number }

const total = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);

/** The references that are not negative, ascending and once each. */
const distinct = (references: Int32Array): Int32Array =>
  references.slice().sort().filter((item, k, sorted) => item >= 0 && item !== sorted[k - 1]);

function pack(words: Int32Array, width: number, items: Int32Array, out: HostArray, start: number): number {
  let at = start;
  for (let k = 0; k < items.length; k++) {
    for (let from = items[k] * width, end = from + width; from < end; from++) out[at++] = words[from];
  }
  return at;
}

function unpack(incoming: HostArray, start: number, count: number, words: Int32Array, to: number): number {
  for (let k = 0; k < count; k++) words[to + k] = incoming[start + k];
  return start + count;
}

export class LinkedHalo implements Halo {
  readonly ghostCount: number;
  readonly lowerGhosts: number;
  readonly border: Int32Array;
  /** Buffers, by the number of 32-bit words per item. */
  private readonly buffers = new Map<number, Message[]>();
  private readonly views = new WeakMap<DeviceArray, Int32Array>();

  /** @param links Sorted by rank. */
  constructor(
    readonly team: Network, private readonly host: HostDevice, private readonly owned: number,
    private readonly links: readonly Link[],
  ) {
    this.ghostCount = total(links.map(({ received }) => received));
    this.lowerGhosts = total(links.map(({ rank, received }) => (rank < team.rank ? received : 0)));
    this.border = Int32Array.from(links.flatMap(({ sent }) => [...sent]));
  }

  exchange(...arrays: DeviceArray[]): void {
    const { links } = this;
    const widths = arrays.map((array) => itemBytes(array, this.host.realBytes) / 4);
    const views = arrays.map((array, k) => this.wordsOf(array, widths[k]));
    const messages = this.buffersFor(total(widths));
    for (let link = 0; link < links.length; link++) {
      for (let k = 0, at = 0; k < views.length; k++) {
        at = pack(views[k], widths[k], links[link].sent, messages[link].outgoing, at);
      }
    }
    this.team.trade(messages);
    for (let link = 0, ghost = this.owned; link < links.length; ghost += links[link++].received) {
      for (let k = 0, at = 0; k < views.length; k++) {
        at = unpack(messages[link].incoming, at, links[link].received * widths[k], views[k], ghost * widths[k]);
      }
    }
  }

  swap<A extends HostArray>(outgoing: A, width: number): A {
    const incoming = new (outgoing.constructor as new (length: number) => A)(this.ghostCount * width);
    if (width > 0) this.team.trade(this.divide(outgoing, incoming, width));
    return incoming;
  }

  coarsen(count: number, outgoing: Int32Array, width: number): { halo: Halo; references: Int32Array } {
    const references = this.swap(outgoing, width);
    let next = count;
    // Both ends sort the same numbers, and so agree on the order of the new ghosts.
    const links = this.divide(outgoing, references, width).map((message) => {
      const incoming = message.incoming as Int32Array;
      const ghosts = new Map(Array.from(distinct(incoming), (item) => [item, next++]));
      incoming.forEach((item, k) => (incoming[k] = ghosts.get(item) ?? item));
      return { rank: message.rank, sent: distinct(message.outgoing as Int32Array), received: ghosts.size };
    });
    const used = links.filter(({ sent, received }) => sent.length + received > 0);
    return { halo: new LinkedHalo(this.team, this.host, count, used), references };
  }

  private divide(outgoing: HostArray, incoming: HostArray, width: number): Message[] {
    let [out, into] = [0, 0];
    return this.links.map(({ rank, sent, received }) => ({
      rank, outgoing: outgoing.subarray(out, (out += sent.length * width)),
      incoming: incoming.subarray(into, (into += received * width)),
    }));
  }

  private buffersFor(width: number): Message[] {
    if (!this.buffers.has(width)) {
      const [outgoing, incoming] = [this.border.length, this.ghostCount].map((items) => new Int32Array(items * width));
      this.buffers.set(width, this.divide(outgoing, incoming, width));
    }
    return this.buffers.get(width)!;
  }

  private wordsOf(array: DeviceArray, width: number): Int32Array {
    let words = this.views.get(array);
    if (!words) {
      if (array.length < this.owned + this.ghostCount) throw new Error(`An array of ${array.length} ${array.kind} has no room for its ghosts.`);
      words = this.host.view({ kind: 'ints', offset: array.offset, length: array.length * width, dimension: 0 });
      this.views.set(array, words);
    }
    return words;
  }
}
