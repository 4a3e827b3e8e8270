import type { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { promisify } from 'node:util';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { InputError } from '#estimator/input/input-error.js';

const MIB = 1 << 20;
/** Sizes once unzipped. A sheet is streamed; every other part is held in memory. */
export const MAX_SHEET_BYTES = 512 * MIB;
const MAX_PART_BYTES = 64 * MIB;
const MOST_ENTRIES = 10_000;

export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);
const damaged = (error: unknown): Error =>
  error instanceof InputError ? error : new InputError(`The spreadsheet is damaged: ${(error as Error).message}`);

/** The XML parts of a workbook. The zip reader checks each part against its declared size. */
export class XlsxArchive {
  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static async open(path: string): Promise<XlsxArchive> {
    try {
      const zip = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(path, {
        autoClose: false,
        lazyEntries: true,
      });
      if (zip.entryCount > MOST_ENTRIES) throw new InputError(`The spreadsheet has more than ${MOST_ENTRIES} parts.`);
      const entries = new Map<string, yauzl.Entry>();
      await new Promise((resolve, reject) => {
        zip
          .on('entry', (entry: yauzl.Entry) => (entries.set(entry.fileName, entry), zip.readEntry()))
          .on('end', resolve)
          .on('error', reject)
          .readEntry();
      });
      return new XlsxArchive(zip, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  close(): void {
    this.zip.close();
  }

  /** Feeds a part to the handlers, and yields the share done after each piece. */
  async *stream(name: string, handlers: XmlHandlers, limitBytes: number): AsyncIterable<number> {
    const entry = this.entries.get(name);
    if (!entry) return;
    if (entry.uncompressedSize > limitBytes) {
      throw new InputError(
        `The spreadsheet's ${name} unpacks to ${Math.ceil(entry.uncompressedSize / MIB)} MiB; the limit is ${limitBytes / MIB} MiB. Save it as CSV, which has no size limit.`,
      );
    }
    const parser = new SaxesParser();
    parser.on('opentag', (tag) => handlers.open?.(localName(tag.name), tag.attributes));
    parser.on('text', (text) => handlers.text?.(text));
    parser.on('closetag', (tag) => handlers.close?.(localName(tag.name)));
    const decoder = new StringDecoder();
    let doneBytes = 0;
    try {
      const source = await promisify<yauzl.Entry, Readable>(this.zip.openReadStream.bind(this.zip))(entry);
      for await (const piece of source as AsyncIterable<Buffer>) {
        parser.write(decoder.write(piece));
        yield (doneBytes += piece.length) / entry.uncompressedSize;
      }
    } catch (error) {
      throw damaged(error);
    }
  }

  async read(name: string, handlers: XmlHandlers): Promise<void> {
    const pieces = this.stream(name, handlers, MAX_PART_BYTES)[Symbol.asyncIterator]();
    while (!(await pieces.next()).done);
  }
}
