// A result in words and tables. The terminal and the panel lay out whatever is here, so a new field of a result
// is added once: in minimum.ts or eigenvalues.ts.
import type { Table } from './table';

export interface Presentation {
  headline: Headline;
  /** The answer itself, where it has names: the first variables of x. */
  variables: NamedValue[];
  /** How many more variables there are. */
  unlisted: number;
  /** A line each. */
  facts: Fact[];
  tables: TitledTable[];
  /** Sentences that say how to read the rest. A doubt about the answer is a warning of the result instead. */
  notes: string[];
}

/** The one number: f, or the first eigenvalue. */
export interface Headline {
  /** What the terminal calls it. It has no line there if a table lists it. */
  name?: string;
  symbol: string;
  value: string;
  /** With every digit. */
  full: string;
  /** What it is, where its name does not say. */
  meaning?: string;
}

export interface NamedValue {
  name: string;
  /** To the digits that are settled. */
  value: string;
  full: string;
  /** The standard error, to the same decimal place as the value. */
  error?: string;
  /** "fixed", "at its lower bound", "not determined by the data", or how near to 0 a 0 is. */
  note?: string;
  /** The terminal's last column: the bounds. */
  aside?: string;
}

/** Set on a fact that sums up a table, and on that table, so that each place shows one of them. */
type Place = 'terminal' | 'panel';

export interface Fact {
  /** One word in lower case, of at most 10 letters. */
  name: string;
  text: string;
  only?: Place;
}

export interface TitledTable extends Table {
  /** Of its section in the panel. */
  id: string;
  title: string;
  hint?: string;
  only?: Place;
  /** It is part of the answer, so the panel does not fold it away. */
  isAnswer?: boolean;
  /** In the panel, a click on a row shows that eigenvalue's vector. */
  choosable?: boolean;
}

/** How much there is room for. */
export interface Room {
  /** Of a list that may be very long. */
  rows: number;
  /** Of a value in a table. */
  digits: number;
}

type Absent = false | undefined | '' | 0;

/** Drops what a condition left out. */
export function listOf<Item>(...items: (Item | Absent)[]): Item[] {
  return items.filter((item): item is Item => Boolean(item));
}

/** A fact of those parts that are there, or nothing where none is. */
export function fact(name: string, ...parts: (string | Exclude<Absent, string>)[]): Fact | undefined {
  const text = listOf(...parts).join(', ');
  return text ? { name, text } : undefined;
}

export function only<Item extends Fact | TitledTable>(place: Place, item: Item | Absent): Item | undefined {
  return item ? { ...item, only: place } : undefined;
}
