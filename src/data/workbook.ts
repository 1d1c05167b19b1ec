// A sheet of an .xlsx workbook as text between tabs, with a line for each row. So it is read as any other table is.
import { posix } from 'node:path';
import { InputError } from '../base/errors';
import { quoted } from './cells';
import { MOST_UNPACKED_MEGABYTES, XmlPackage } from './xml-package';

type Format = 'number' | 'percent' | 'date' | 'time';

/** Excel's own limits. */
const MOST = { rows: 1_048_576, columns: 16_384 };
const DAY = 86_400_000;
/** Day 0 of the two date systems. */
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
/** The formats that a workbook need not spell out, by their numbers in ECMA-376. */
const BUILT_IN: [first: number, last: number, Format][] = [
  [9, 10, 'percent'],
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'date'],
  [27, 31, 'date'],
  [45, 47, 'time'],
  [50, 58, 'date'],
];

/** `wanted` is a sheet's name, or its number from 1. By default it is the first that shows and has a number. */
export function readSheet(
  name: string,
  bytes: Uint8Array,
  wanted: unknown,
): { text: string; all: string[]; read: string } {
  try {
    const book = new Workbook(name, new XmlPackage(name, bytes));
    const all = book.sheets.map((sheet) => sheet.name);
    let read = { text: '', all, read: all[0] };
    for (const sheet of wanted === undefined
      ? book.sheets.filter(({ isHidden }) => !isHidden)
      : [book.find(wanted)]) {
      read = { text: book.textOf(sheet), all, read: sheet.name };
      if (/(^|\t)-?\d/m.test(read.text)) break;
    }
    return read;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name} is damaged, or is no .xlsx workbook. Save it again, or save the table as CSV.`,
    );
  }
}

interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

class Workbook {
  readonly sheets: Sheet[] = [];
  private readonly strings: string[] = [];
  /** Of each cell style. */
  private readonly formats: Format[] = [];
  private epoch = EPOCHS[1900];

  constructor(
    private readonly name: string,
    private readonly parts: XmlPackage,
  ) {
    const targets = new Map<string | undefined, string>();
    parts.visit('xl/_rels/workbook.xml.rels', {
      open(tag, attribute) {
        if (tag !== 'Relationship') return;
        const path = posix.resolve('/xl', attribute('Target') ?? '').slice(1);
        targets.set(attribute('Id'), path).set(attribute('Type')?.split('/').at(-1), path);
      },
    });
    parts.visit('xl/workbook.xml', {
      open: (tag, attribute) => {
        if (tag === 'workbookPr' && /^(1|true)$/.test(attribute('date1904') ?? '')) this.epoch = EPOCHS[1904];
        if (tag !== 'sheet') return;
        const isHidden = /hidden/i.test(attribute('state') ?? '');
        this.sheets.push({
          name: attribute('name') ?? '',
          path: targets.get(attribute('id')) ?? '',
          isHidden,
        });
      },
    });
    if (this.sheets.length === 0) throw new Error('no sheets');
    this.readStrings(targets.get('sharedStrings') ?? 'xl/sharedStrings.xml');
    this.readFormats(targets.get('styles') ?? 'xl/styles.xml');
  }

  find(wanted: unknown): Sheet {
    const { sheets } = this;
    const found =
      typeof wanted === 'string'
        ? sheets.find(({ name }) => name.toUpperCase() === wanted.toUpperCase())
        : sheets.find((_, at) => at + 1 === wanted);
    if (found) return found;
    const names = sheets.map(({ name }) => quoted(name)).join(', ');
    throw new InputError(
      `data.sheet must be a sheet's name, or its number from 1. ${this.name} has ${names}.`,
    );
  }

  textOf({ path }: Sheet): string {
    const lines: string[][] = [];
    let [row, column, width, size] = [-1, -1, 0, 0];
    let cell = { type: '', style: 0, content: '', isFormula: false };
    let [isContent, isPhonetic] = [false, false];
    const exists = this.parts.visit(path, {
      open(tag, attribute) {
        if (tag === 'row') [row, column] = [Number(attribute('r') ?? row + 2) - 1, -1];
        else if (tag === 'c') {
          const letters = /^[A-Z]+/.exec(attribute('r') ?? '')?.[0];
          column = letters
            ? [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1
            : column + 1;
          cell = {
            type: attribute('t') ?? 'n',
            style: Number(attribute('s') ?? 0),
            content: '',
            isFormula: false,
          };
        } else if (tag === 'f') cell.isFormula = true;
        else if (tag === 'rPh') isPhonetic = true;
        isContent = tag === 'v' || (tag === 't' && !isPhonetic);
      },
      text(text) {
        if (isContent) cell.content += text;
      },
      close: (tag) => {
        isContent = false;
        if (tag === 'rPh') isPhonetic = false;
        // A program that writes formulas may leave it to Excel to work them out.
        if (tag === 'c' && cell.content === '' && cell.isFormula && cell.type !== 'str')
          cell = { ...cell, type: 'e', content: '=(not calculated)' };
        if (tag !== 'c' || cell.content === '') return;
        if (!(row >= 0 && row < MOST.rows && column < MOST.columns)) throw new Error('beyond the sheet');
        const text = this.spelled(cell);
        (lines[row] ??= [])[column] = text;
        width = Math.max(width, column + 1);
        if ((size += text.length) + lines.length * width > MOST_UNPACKED_MEGABYTES * 1e6)
          throw new InputError(
            `${this.name} has too large a sheet. Save the columns that the fit needs as CSV.`,
          );
      },
    });
    if (!exists) throw new Error('no such part');
    const padded = (cells: string[] | undefined): string =>
      cells ? cells.join('\t') + '\t'.repeat(width - cells.length) : '';
    return `${Array.from(lines, padded).join('\n')}\n`;
  }

  private spelled({ type, style, content }: { type: string; style: number; content: string }): string {
    if (type === 'b') return content === '1' ? 'TRUE' : 'FALSE';
    if (type !== 'n') {
      const text = (type === 's' ? this.strings[Number(content)] : content).replace(/\s+/g, ' ');
      return text.includes('"') && text !== '"' ? `"${text.replaceAll('"', '""')}"` : text;
    }
    const value = Number(content);
    const format = this.formats[style] ?? 'number';
    if (format === 'number' || !Number.isFinite(value)) return numberText(value);
    if (format === 'percent') return `${numberText(Number((100 * value).toPrecision(15)))}%`;
    const milliseconds = Math.round(value * DAY);
    const [date, time] = new Date(this.epoch + milliseconds)
      .toISOString()
      .replace(/(\.000)?Z/, '')
      .split('T');
    if (format === 'time') return `${Math.floor((24 * milliseconds) / DAY)}${time.slice(2)}`;
    return time === '00:00:00' ? date : `${date} ${time}`;
  }

  private readStrings(path: string): void {
    const { strings } = this;
    let [isText, isPhonetic] = [false, false];
    this.parts.visit(path, {
      open(tag) {
        if (tag === 'si') strings.push('');
        isPhonetic ||= tag === 'rPh';
        isText = tag === 't' && !isPhonetic;
      },
      text(text) {
        if (isText) strings[strings.length - 1] += text;
      },
      close(tag) {
        isText = false;
        isPhonetic &&= tag !== 'rPh';
      },
    });
  }

  private readFormats(path: string): void {
    const codes = new Map<number, string>();
    let isInCellStyles = false;
    this.parts.visit(path, {
      open: (tag, attribute) => {
        const id = Number(attribute('numFmtId'));
        if (tag === 'numFmt') codes.set(id, attribute('formatCode') ?? '');
        isInCellStyles ||= tag === 'cellXfs';
        if (tag === 'xf' && isInCellStyles) this.formats.push(formatOf(id, codes.get(id)));
      },
      close: (tag) => (isInCellStyles &&= tag !== 'cellXfs'),
    });
  }
}

function formatOf(id: number, code: string | undefined): Format {
  if (code === undefined) return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'number';
  // Less its quoted text, escaped signs, colours and conditions.
  const signs = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
  if (/[dy]|mmm/i.test(signs)) return 'date';
  return /[hs]/i.test(signs) ? 'time' : signs.includes('%') ? 'percent' : 'number';
}

/** 1.234 might be read as a thousand and more, and 1.2340 cannot. */
function numberText(value: number): string {
  return String(value).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, '$&0');
}
