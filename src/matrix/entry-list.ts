import { counted } from '../base/format';
import type { EntryTarget } from '../linalg/entry-parser';
import type { Triplets } from '../linalg/triplet-kernels';
import type { Workspace } from '../linalg/workspace';
import { ABAQUS_FIELDS, completeAbaqusHeader, splitAbaqusFields, storeNodesAndDofs } from './abaqus';
import { FormatFault, quoted } from './fault';
import { parseIndex, parseValue, splitFields } from './fields';
import type { Header } from './header';
import { allocateTriplets, enlargeTriplets, fillArrayIndices } from './triplets';

/** The entries of a file so far. It reads, with care, each line that the fast parser leaves. */
export class EntryList {
  readonly triplets: Triplets;
  private whole: boolean;

  constructor(
    space: Workspace,
    readonly header: Header,
    private readonly sizeLine: number,
    private readonly warnings: Set<string>,
  ) {
    this.triplets = allocateTriplets(space, header.abaqus ? { ...header, entries: 0 } : header);
    this.whole = header.field === 'integer';
  }

  /** It holds until the next `reserve`. */
  get target(): EntryTarget {
    const { rows, columns, format, field } = this.header;
    const { row, column, real, imaginary, dofs } = this.triplets;
    const indexed = format === 'coordinate';
    return {
      rows,
      columns,
      row: indexed ? row : undefined,
      column: indexed ? column : undefined,
      real: field === 'pattern' ? undefined : real,
      imaginary,
      dofs,
      whole: this.whole,
    };
  }

  /** Makes room for `more` entries, or for as many as may still come, and returns for how many. */
  reserve(more: number): number {
    const { header, triplets } = this;
    const needed = Math.min(header.entries, triplets.count + more);
    if (needed > triplets.real.length) enlargeTriplets(triplets, Math.min(header.entries, 2 * needed));
    return needed - triplets.count;
  }

  readLine(line: string, number: number): void {
    const { header, triplets } = this;
    const fields = header.abaqus ? splitAbaqusFields(line, header.abaqus) : splitFields(line);
    if (fields.length === 0) return;
    const k = triplets.count;
    if (this.reserve(1) === 0) {
      const entries = counted(k, 'entry', 'entries');
      throw new FormatFault(
        header.abaqus
          ? `the file has more than the limit of ${entries}.`
          : `line ${this.sizeLine} declares ${entries}, but more follow: ${quoted(line.trim())}.`,
      );
    }
    this.requireFields(line, fields.length);

    const { row, column, real, imaginary } = this.target;
    if (triplets.dofs) storeNodesAndDofs(fields, triplets, k);
    else if (row && column) {
      const limit = header.abaqus ? 'the reader' : 'the size line';
      row[k] = parseIndex(fields[0], 'row', header.rows, limit);
      column[k] = parseIndex(fields[1], 'column', header.columns, limit);
    }
    if (real) real[k] = this.readValue(fields[fields.length - (imaginary ? 2 : 1)], number);
    if (imaginary) imaginary[k] = this.readValue(fields[fields.length - 1], number);
    triplets.count++;
  }

  /** Refuses a file that has ended, on line `last`, with too few entries. */
  requireAll(last: number): void {
    const { header, triplets } = this;
    if (header.abaqus || triplets.count === header.entries) return;
    throw new FormatFault(
      `the file ends after ${counted(triplets.count, 'entry', 'entries')}, but line ${this.sizeLine} declares ` +
        `${header.entries}. It is truncated, or its size line is wrong.`,
      last,
    );
  }

  /** Supplies what the format leaves unsaid, and returns the final header. */
  complete(): Header {
    const { header, triplets } = this;
    if (header.field === 'pattern') triplets.real.fill(1, 0, triplets.count);
    if (header.format === 'array') fillArrayIndices(triplets, header);
    return header.abaqus ? completeAbaqusHeader(header, header.abaqus, triplets, this.warnings) : header;
  }

  private requireFields(line: string, count: number): void {
    const { format, field, abaqus } = this.header;
    const values =
      field === 'complex' ? ['real part', 'imaginary part'] : field === 'pattern' ? [] : ['value'];
    const names = abaqus ? ABAQUS_FIELDS[abaqus] : format === 'array' ? values : ['row', 'column', ...values];
    if (count === names.length) return;
    const separators =
      abaqus === 'node-dof' ? 'commas, and numbers have a decimal point' : 'spaces or tabs only';
    throw new FormatFault(
      `an entry of this ${abaqus ? 'Abaqus' : `${format} ${field}`} file has ${counted(names.length, 'field')} ` +
        `(${names.join(', ')}), but ${quoted(line.trim())} has ` +
        `${count}.${/[,;]/.test(line) ? ` Fields are separated by ${separators}.` : ''}`,
    );
  }

  private readValue(field: string, line: number): number {
    const value = parseValue(field);
    if (this.whole && !Number.isInteger(value)) {
      this.whole = false;
      this.warnings.add(
        `The banner says integer, but line ${line} has ${quoted(field)}. Values were read as real.`,
      );
    }
    if (value === 0 && /^[^a-z]*[1-9]/i.test(field)) {
      this.warnings.add('Values below the range of double precision, about 5e-324, were read as 0.');
    }
    return value;
  }
}
