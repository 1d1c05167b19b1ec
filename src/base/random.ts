/** A seeded stream of random numbers (a Weyl sequence through MurmurHash3's 32-bit finaliser). */
export class Random {
  private state: number;

  /** Different `stream`s of one seed are unrelated, so two uses of a seed need not share numbers. */
  constructor(seed: number, stream = 0) {
    this.state = mix(mix(seed) + stream);
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return ((mix(this.state) >>> 0) + 0.5) / 2 ** 32;
  }

  /** Standard normal, by Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
