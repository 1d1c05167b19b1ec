// The tables of a file. Each grows from a block of values, the largest first, over the blocks that carry it on.
import { blocksOf, isBlank, type Block } from './blocks';
import { isValue } from './cells';
import { headerOf, namesAll, type Body, type Header } from './header';
import { roughValue } from './numbers';
import { rowAt, rowsFrom, type DelimitedText, type Place, type Row } from './rows';

export interface Table extends Body {
  header: Header;
  /** Just after its last row. */
  end: Place;
  /** Those with values in two columns, or in its only one. */
  rows: number;
  hasComments: boolean;
  /** Only a gap parts it from the table above, as it may part the repeats of one measurement. */
  mayContinue: boolean;
  /** A row above the data that may have been meant as data. */
  doubtful?: Row;
  /** The lines below it, if it is the last. */
  footer: number[];
}

/** How a block looks in a table's columns of values. */
type Fit = 'gap' | 'data' | 'mixed' | 'words';

/** The rows above a table that are searched for its header, and the rows that show what is usual in it. */
const ROWS_ABOVE = 12;
const USUAL_ROWS = 20;

export function findTables(source: DelimitedText): Table[] {
  let blocks = blocksOf(source, true);
  const hasComments = blocks.some((block) => valueColumnsOf(block).length > 0);
  if (!hasComments) blocks = blocksOf(source, false);
  return new TableFinder(source, blocks, hasComments).tables();
}

/** A table in a person's eyes, and not a line of settings. */
export function isProper({ rows, valueColumns }: Table): boolean {
  return rows > 1 && valueColumns.length > 1;
}

function valueColumnsOf({ role, kinds }: Block): number[] {
  return role === 'cells' ? kinds.flatMap((kind, column) => (kind === 'value' ? [column] : [])) : [];
}

function widthOf({ kinds, first }: Block): number {
  return kinds.findLastIndex((kind, column) => kind !== 'missing' || first.cells[column] !== '') + 1;
}

/** The blocks `from` to `to` of a table, and the one from which it grew. */
interface Extent {
  seed: Block;
  columns: number[];
  from: number;
  to: number;
}

class TableFinder {
  private readonly isTaken: boolean[];

  constructor(
    private readonly source: DelimitedText,
    private readonly blocks: Block[],
    private readonly hasComments: boolean,
  ) {
    this.isTaken = blocks.map(() => false);
  }

  tables(): Table[] {
    const { blocks } = this;
    const counts = blocks.map((block) => valueColumnsOf(block).length);
    // A preamble's "name, value" lines can be many, so they come last.
    const weights = counts.map((count, at) => (count > 1 ? count * blocks[at].rows : -1 / blocks[at].rows));
    const seeds = [...blocks.keys()].filter((at) => counts[at] > 0).sort((a, b) => weights[b] - weights[a]);
    const found: { extent: Extent; table: Table }[] = [];
    for (const at of seeds) {
      if (this.isTaken[at]) continue;
      const extent = { seed: blocks[at], columns: valueColumnsOf(blocks[at]), from: at, to: at };
      this.growUp(extent);
      this.growDown(extent);
      this.isTaken.fill(true, extent.from, extent.to + 1);
      found.push({ extent, table: this.tableOf(extent) });
    }
    found.sort((a, b) => a.extent.from - b.extent.from);

    found.forEach(({ extent, table }, at) => {
      const above = found[at - 1] as (typeof found)[number] | undefined;
      if (above?.table.valueColumns.join() !== table.valueColumns.join() || table.header.names.length > 0)
        return;
      const between = blocks.slice(above.extent.to + 1, extent.from);
      const { header } = above.table;
      const isNamed = header.names.length > 0 && !header.isComment;
      table.header = header;
      table.mayContinue = between.every(({ role }) => role === 'blank' || (role === 'comment' && isNamed));
    });
    const last = found.findLast(({ table }) => isProper(table));
    if (last)
      last.table.footer = blocks
        .slice(last.extent.to + 1)
        .flatMap(({ role, first, rows }) =>
          role === 'cells' ? Array.from({ length: rows }, (_, i) => first.line + i) : [],
        );
    return found.map(({ table }) => table);
  }

  private fitOf({ role, kinds }: Block, { seed, columns }: Extent): Fit {
    if (role !== 'cells') return 'gap';
    const has = (kind: string): boolean => columns.some((column) => kinds[column] === kind);
    if (has('value')) return has('text') ? 'mixed' : 'data';
    return has('text') || (kinds.length < widthOf(seed) && kinds.includes('text')) ? 'words' : 'data';
  }

  /** All that lies under a full header belongs to the table, so that a fault in its first row is reported as one. */
  private growUp(extent: Extent): void {
    const { blocks } = this;
    const { seed, columns } = extent;
    let [top, isUniform] = [extent.from, true];
    for (let at = top - 1; at >= 0 && !this.isTaken[at]; at--) {
      const block = blocks[at];
      const fit = this.fitOf(block, extent);
      if (fit === 'gap') continue;
      if (fit === 'words') {
        const body = { first: blocks[top].first, width: widthOf(seed), valueColumns: columns };
        if (namesAll(this.source, block.first, body)) return void (extent.from = top);
        continue;
      }
      // A lone number above the rows gives their count.
      if (this.areDivided(at, top, extent) || (block.kinds.length === 1 && columns.length > 1)) return;
      const isLabelled = fit === 'mixed' && block.kinds[columns[0]] === 'text';
      isUniform &&= block.kinds.length === seed.kinds.length;
      top = at;
      if (isUniform && !isLabelled) extent.from = at;
    }
  }

  private growDown(extent: Extent): void {
    const { blocks } = this;
    let above = extent.to;
    for (let at = above + 1; at < blocks.length && !this.isTaken[at]; at++) {
      const fit = this.fitOf(blocks[at], extent);
      if (fit === 'gap' || fit === 'words') continue;
      if (fit === 'mixed' && blocks[at].kinds.length !== extent.seed.kinds.length) continue;
      if (this.areDivided(above, at, extent)) return;
      extent.to = above = at;
    }
  }

  /** Whether the blocks between two blocks of rows end one table and begin another. */
  private areDivided(upper: number, lower: number, extent: Extent): boolean {
    const { blocks } = this;
    const between = blocks.slice(upper + 1, lower);
    const [top, next] = [blocks[Math.min(upper, extent.from)], blocks[lower]];
    if (between.length === 0) return false;
    const words = between.filter(({ role }) => role === 'cells');
    if (next.kinds.length !== blocks[upper].kinds.length && (words.length > 0 || next.rows > 1)) return true;
    if (words.some((block) => this.isHeading(block, extent))) return true;

    const leads = [top.first, rowAt(this.source, blocks[upper].last), next.first].map(({ cells }) => cells);
    const [first, last, then] = extent.columns
      .slice(0, 1)
      .flatMap((column) => leads.map((cells) => roughValue(cells[column] ?? '')));
    const carriesOn = (last - first) * (then - last) > 0;
    if (words.length > 0) return !carriesOn;
    const startsOver =
      last !== first &&
      extent.columns
        .slice(0, 2)
        .some((column) => leads[2][column] === leads[0][column] && leads[1][column] !== leads[0][column]) &&
      !carriesOn &&
      blocks[upper].rows > 1 &&
      next.rows > 1;
    return (
      startsOver ||
      between.some(
        (block) => block.role === 'comment' && this.repeatsAbove(block, Math.min(upper, extent.from)),
      )
    );
  }

  /** Names differ from each other, where the marks of a failed reading do not. */
  private isHeading({ first, kinds }: Block, { columns }: Extent): boolean {
    const names = new Set(columns.filter((column) => kinds[column] === 'text').map((at) => first.cells[at]));
    return names.size >= Math.min(2, columns.length);
  }

  /** Whether the comment is, word for word, the one that stands just above the block `from`. */
  private repeatsAbove({ first }: Block, from: number): boolean {
    const above = this.blocks[from - 1] as Block | undefined;
    return (
      above?.role === 'comment' &&
      /\p{L}/u.test(first.cells.join()) &&
      above.first.cells.join() === first.cells.join()
    );
  }

  private tableOf(extent: Extent): Table {
    const { source, hasComments } = this;
    const own = this.blocks
      .slice(extent.from, extent.to + 1)
      .filter((block) => this.fitOf(block, extent) === 'data' || this.fitOf(block, extent) === 'mixed');
    const least = Math.min(2, extent.columns.length);
    const end = this.blocks[extent.to].next;
    const body = { first: own[0].first, width: widthOf(extent.seed), valueColumns: extent.columns };
    const before = this.blocks.slice(Math.max(0, extent.from - ROWS_ABOVE), extent.from);
    // The rows of another table name nothing in this one.
    const ownAbove = before.slice(
      before.findLastIndex((block) => block.rows > 1 && block.role === 'cells') + 1,
    );
    const above = ownAbove.map(({ first }) => first).filter((row) => !isBlank(row));
    const isNames = (row: Row, at: number): boolean =>
      !extent.columns.some((column) => isValue(row.cells[column] ?? '')) ||
      (at === above.length - 1 && !isValue(row.cells[0])) ||
      (hasComments && ownAbove.some((block) => block.first === row && block.role === 'comment'));
    const lastSetting = above.findLastIndex((row, at) => !isNames(row, at) && row.cells.length > 1);
    let header = headerOf(source, above.slice(lastSetting + 1).filter(isNames), body, hasComments);

    const lastAbove = before.at(-1);
    let doubtful =
      lastAbove?.role === 'cells' && this.fitOf(lastAbove, extent) !== 'words'
        ? rowAt(source, lastAbove.last)
        : undefined;
    if (header.names.length === 0 && this.hasNumbersForNames(body, end)) {
      doubtful = body.first;
      header = { names: [doubtful.cells], line: doubtful.line };
      body.first = rowAt(source, doubtful.next);
    }
    return {
      ...body,
      valueColumns: [
        ...new Set(
          own.flatMap((block) => (this.fitOf(block, extent) === 'data' ? valueColumnsOf(block) : [])),
        ),
      ].sort((a, b) => a - b),
      header,
      end,
      rows: own.reduce((sum, block) => sum + (valueColumnsOf(block).length >= least ? block.rows : 0), 0),
      hasComments,
      mayContinue: false,
      doubtful,
      footer: [],
    };
  }

  /** As "[nm], 400, 500" or pandas' ", 0, 1": whole numbers that rise, above columns that have none. */
  private hasNumbersForNames({ first, valueColumns }: Body, end: Place): boolean {
    const columns = valueColumns.filter((column) => column > 0);
    const isWhole = (cell = ''): boolean => /^\d+$/.test(cell);
    const rises = (column: number, at: number): boolean =>
      at === 0 || Number(first.cells[column]) > Number(first.cells[columns[at - 1]]);
    if (isValue(first.cells[0]) || columns.length < 2) return false;
    if (!columns.every((column, at) => isWhole(first.cells[column]) && rises(column, at))) return false;
    const rest: Row[] = [];
    for (const row of rowsFrom(this.source, first.next, end.offset)) if (rest.push(row) === USUAL_ROWS) break;
    return rest.length > 2 && rest.every(({ cells }) => !columns.some((column) => isWhole(cells[column])));
  }
}
