/** 2³² over the golden ratio, whose multiples spread evenly (Knuth's multiplicative hash). */
const SPREAD = 0x9e3779b1;

/** Whole numbers and their places in ascending order. A Map would take more memory than the matrix's own entries. */
export class LabelTable {
  size = 0;
  /** Open addressing, at most three quarters full. NaN marks a free slot. */
  private slots = new Float64Array(1024).fill(NaN);
  private places = new Int32Array(0);

  add(label: number): void {
    const slot = this.slotOf(label);
    if (this.slots[slot] === label) return;
    this.slots[slot] = label;
    if (++this.size <= 0.75 * this.slots.length) return;
    const labels = this.slots;
    this.slots = new Float64Array(2 * labels.length).fill(NaN);
    for (let k = 0; k < labels.length; k++) {
      if (!Number.isNaN(labels[k])) this.slots[this.slotOf(labels[k])] = labels[k];
    }
  }

  /** After the last `add`: gives each label its place, and returns them in that order. */
  number(): Float64Array {
    const { slots, size } = this;
    const labels = new Float64Array(size);
    for (let k = 0, next = 0; next < size; k++) if (!Number.isNaN(slots[k])) labels[next++] = slots[k];
    labels.sort();
    this.places = new Int32Array(slots.length);
    for (let place = 0; place < size; place++) this.places[this.slotOf(labels[place])] = place;
    return labels;
  }

  placeOf(label: number): number {
    return this.places[this.slotOf(label)];
  }

  private slotOf(label: number): number {
    const { slots } = this;
    let slot = Math.imul(label, SPREAD) >>> (Math.clz32(slots.length) + 1);
    while (slots[slot] !== label && !Number.isNaN(slots[slot])) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}
