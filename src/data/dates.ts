// Dates and times of day as numbers. The machine's time zone and language play no part.
import { ambiguousCell, CellError } from './cell-error';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface Times {
  values: Float64Array;
  unit: string;
  note?: string;
}

const HOUR = 3600;
const DAY = 24 * HOUR;
/** As in POSIX, the two-digit years from this one on are in the 1900s. */
const CENTURY_PIVOT = 69;

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const MONTH = `(?:${MONTHS.flatMap((month) => [month, month.slice(0, 3)]).join('|')}|sept)`;
const CLOCK = String.raw`(?<hour>\d+):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d))?(?<fraction>[.,]\d+)? ?(?<half>[ap]m)?`;
const CALENDAR = [
  String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`,
  String.raw`\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)`,
  String.raw`\d{4}-\d\d`,
  String.raw`\d\d?[-/](?:19|20)\d\d`,
  String.raw`${MONTH}[-/ ]'?\d\d`,
  String.raw`\d\d?[-. ]+${MONTH}[-., ]+(?:\d{4}|\d\d)`,
  String.raw`${MONTH}[-. ]+(?:\d\d?[-, ]+)?\d{4}`,
].join('|');
const ZONE = String.raw`(?<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)`;
const TIME = new RegExp(`^${CLOCK}$`, 'i');
const DATE = new RegExp(`^(?<date>${CALENDAR})(?:(?:t|,? +)${CLOCK} ?${ZONE}?)?$`, 'i');

type Fields = Partial<Record<'date' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'zone', string>>;

export const isDate = (cell: string): boolean => DATE.test(cell);
export const isTime = (cell: string): boolean => TIME.test(cell);

/** Days since the earliest date, or seconds where there are times of day. */
export function readDates(cells: readonly string[], chosen?: DateOrder): Times {
  const dates = cells.map(() => '');
  const seconds = new Float64Array(cells.length);
  const isZoned = DATE.exec(cells[0])?.groups?.zone !== undefined;
  cells.forEach((cell, index) => {
    const fields: Fields | undefined = DATE.exec(cell)?.groups;
    const time = fields?.hour === undefined ? 0 : secondsOf(fields);
    if (!fields?.date || !(time <= DAY))
      throw new CellError({ index, text: cell }, `is not a date, as "${cells[0]}" is.`);
    if ((fields.zone !== undefined) !== isZoned) {
      throw new CellError(
        { index, text: cell },
        `cannot be compared with "${cells[0]}": only one has a time zone.`,
      );
    }
    dates[index] = fields.date;
    seconds[index] = time - zoneOffset(fields.zone);
  });

  const days = onlyReading(cells, dates, chosen ? [chosen] : DATE_ORDERS);
  // Counted from a near day, so that fractions of a second keep their digits.
  const instants = days.map((day, index) => (day - days[0]) * DAY + seconds[index]);
  const earliest = instants.reduce((least, instant) => Math.min(least, instant));
  const origin = new Date(Math.round((days[0] * DAY + earliest) * 1000)).toISOString();
  if (seconds.every((time) => time === 0)) {
    return { values: instants.map((at) => (at - earliest) / DAY), unit: `days since ${origin.slice(0, 10)}` };
  }
  const moment = origin.replace('T', ' ').replace(/(\.000)?Z/, isZoned ? ' UTC' : '');
  return { values: instants.map((at) => at - earliest), unit: `seconds since ${moment}` };
}

/** The days since 1970 on which all the orders agree that make a date of every cell. `dates` are the cells less their times. */
function onlyReading(
  cells: readonly string[],
  dates: readonly string[],
  orders: readonly DateOrder[],
): Float64Array {
  const attempts = orders.map((order) => {
    const days = new Float64Array(dates.length);
    const failure = dates.findIndex((date, index) => {
      days[index] = date === dates[index - 1] ? days[index - 1] : dayOf(date, order);
      return Number.isNaN(days[index]);
    });
    return { order, days, failure };
  });
  const possible = attempts.filter(({ failure }) => failure < 0);
  if (possible.length === 0) {
    const index = Math.max(...attempts.map(({ failure }) => failure));
    const order = orders.length === 1 ? `the order '${orders[0]}'` : 'the order of the dates above it';
    const exists = DATE_ORDERS.some((other) => !Number.isNaN(dayOf(dates[index], other)));
    throw new CellError(
      { index, text: cells[index] },
      exists ? `is not a date in ${order}.` : 'is not a day of the calendar.',
    );
  }
  const disputed = possible[0].days.findIndex((day, at) => possible.some(({ days }) => days[at] !== day));
  if (disputed < 0) return possible[0].days;
  const readings = possible.map(({ order, days }) => {
    const date = new Date(days[disputed] * DAY * 1000);
    const month = MONTHS[date.getUTCMonth()].replace(/^./, (first) => first.toUpperCase());
    const words = `${date.getUTCDate()} ${month} ${date.getUTCFullYear()}`;
    return { value: date.toISOString().slice(0, 10), words, spelling: { dateOrder: order } };
  });
  throw ambiguousCell({ index: disputed, text: cells[disputed] }, readings);
}

/** NaN if there is no such day. `order` decides only what the spelling leaves open. */
function dayOf(date: string, order: DateOrder): number {
  const [yearText, monthText, dayText = '1'] = yearMonthDay(date.toLowerCase().split(/[-/.,' ]+/), order);
  const month = Number(monthText) || MONTHS.findIndex((name) => name.startsWith(monthText)) + 1;
  let year = Number(yearText);
  if (yearText.length === 2) year += year < CENTURY_PIVOT ? 2000 : 1900;
  const day = new Date(Date.UTC(year, month - 1, Number(dayText)));
  const exists = day.getUTCFullYear() === year && day.getUTCMonth() === month - 1 && dayText.length <= 2;
  return exists ? day.getTime() / 1000 / DAY : NaN;
}

function yearMonthDay(parts: string[], order: DateOrder): string[] {
  const [first, second, third] = parts;
  if (/^\d{4}/.test(first)) return parts;
  if (parts.length === 2) return [second, first];
  if (/^\D/.test(first)) return [third, first, second];
  if (/^\D/.test(second) || order === 'dmy') return [third, second, first];
  return order === 'mdy' ? [third, first, second] : parts;
}

function zoneOffset(zone: string | undefined): number {
  const [, sign, hours, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone ?? '') ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * HOUR + Number(minutes) * 60) : 0;
}

function secondsOf({ hour, minute, second, fraction, half }: Fields): number {
  let hours = Number(hour);
  if (half) hours = hours > 12 ? NaN : (hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0);
  const part = Number(fraction?.replace(',', '.') ?? 0);
  return hours * HOUR + Number(minute) * 60 + (second === undefined ? 60 * part : Number(second) + part);
}

/** Times without a date, in seconds. 12:30 is 12.5 of its first field, which is right for h:mm and for m:ss. */
export function readTimes(cells: readonly string[]): Times {
  const isShort = (fields?: Fields): boolean => fields?.second === undefined && fields?.half === undefined;
  const areShort = isShort(TIME.exec(cells[0])?.groups);
  const seconds = Float64Array.from(cells, (cell, index) => {
    const fields: Fields | undefined = TIME.exec(cell)?.groups;
    const time = fields && isShort(fields) === areShort ? secondsOf(fields) : NaN;
    if (Number.isNaN(time))
      throw new CellError({ index, text: cell }, `is not a time of the form of "${cells[0]}".`);
    return time;
  });
  const fall = seconds.findIndex((time, index) => seconds[index - 1] - time > DAY / 2);
  const note =
    fall < 0
      ? undefined
      : `the time falls from ${cells[fall - 1]} to ${cells[fall]}. If that is the next day, write the date in each cell too.`;
  if (!areShort) return { values: seconds, unit: 'seconds since 0:00:00', note };
  return { values: seconds.map((time) => time / HOUR), unit: 'hours if h:mm, minutes if m:ss', note };
}
