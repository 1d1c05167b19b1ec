// A zip archive of XML parts, as an .xlsx file is.
import type AdmZip from 'adm-zip';
import type * as Saxen from 'saxen';
import { InputError } from '../base/errors';

export const MOST_UNPACKED_MEGABYTES = 250;

/** Names are without their prefix. */
export interface XmlVisitor {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
}

const bare = (name: string): string => name.slice(name.indexOf(':') + 1);

export class XmlPackage {
  private readonly zip: AdmZip;
  private unpacked = 0;

  constructor(
    private readonly name: string,
    bytes: Uint8Array,
  ) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only for a workbook
    const Zip = require('adm-zip') as typeof AdmZip;
    this.zip = new Zip(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  }

  /** False if there is no such part. No part unpacks to more than the size that it declares. */
  visit(path: string, visitor: XmlVisitor): boolean {
    const entry = this.zip.getEntry(path);
    if (!entry) return false;
    if ((this.unpacked += entry.header.size) > MOST_UNPACKED_MEGABYTES * 1e6) {
      const size = `${Math.ceil(this.unpacked / 1e6)} MB, and the limit is ${MOST_UNPACKED_MEGABYTES} MB`;
      throw new InputError(`${this.name} unpacks to ${size}. Save the columns that the fit needs as CSV.`);
    }
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- as above
    const parser = new (require('saxen') as typeof Saxen).Parser();
    parser.on('openTag', (name, attributes, decode) =>
      visitor.open?.(bare(name), (wanted) => {
        const all = attributes();
        const key = wanted in all ? wanted : Object.keys(all).find((each) => bare(each) === wanted);
        return key && decode(all[key]);
      }),
    );
    parser.on('text', (text, decode) => visitor.text?.(decode(text)));
    parser.on('closeTag', (name) => visitor.close?.(bare(name)));
    parser.parse(entry.getData().toString('utf8'));
    return true;
  }
}
