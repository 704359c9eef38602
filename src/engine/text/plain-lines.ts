import type { Gate, OpenFlag } from "../capabilities.js";
import type { LineSource } from "../line-source.js";
import type { Task } from "../task.js";
import { LineFeedList } from "./line-feed-list.js";
import type { TextReader } from "./text-reader.js";
import type { Run } from "./text-scan.js";

/**
 * The hottest path of all: a line that ends in LF, where the reader has ruled out everything else. It is one short
 * function over plain fields, because much of a 100 MB file is read before the engine has optimised anything.
 */
export class PlainLines implements LineSource<string> {
  readonly reader: TextReader<Run>;
  readonly lineFeeds: LineFeedList;
  readonly gate: Gate;
  readonly openFlag: OpenFlag;
  readonly keptEndLength: number;
  /** Serves every other case. */
  readonly general: LineSource<string>;

  constructor(reader: TextReader<Run>, gate: Gate, openFlag: OpenFlag, keepEnds: boolean, general: LineSource<string>) {
    this.reader = reader;
    this.lineFeeds = reader.lineFeeds ??= new LineFeedList();
    this.gate = gate;
    this.openFlag = openFlag;
    this.keptEndLength = keepEnds ? 1 : 0;
    this.general = general;
  }

  take(): string | undefined {
    const { reader, lineFeeds } = this;
    const { index } = reader;
    const lineFeed = lineFeeds.indices[lineFeeds.next];
    if (lineFeed < index || lineFeed >= reader.plainEnd || this.gate.busy || !this.openFlag.allOpen)
      return this.#listNext(this.general.take());
    lineFeeds.next++;
    reader.index = lineFeed + 1;
    return reader.text.slice(index, lineFeed + this.keptEndLength);
  }

  takeInTurn(): string | undefined {
    return this.#listNext(this.general.takeInTurn());
  }

  takeMore(lines: string[], count: number): number {
    const { reader, lineFeeds, keptEndLength } = this;
    const { text, plainEnd } = reader;
    const { indices } = lineFeeds;
    let { index } = reader;
    let { next } = lineFeeds;
    let filled = count;
    while (filled < lines.length && indices[next] >= index && indices[next] < plainEnd) {
      const lineFeed = indices[next++];
      lines[filled++] = text.slice(index, lineFeed + keptEndLength);
      index = lineFeed + 1;
    }
    reader.index = index;
    lineFeeds.next = next;
    return filled;
  }

  next(): Task<string | null> {
    return this.general.next();
  }

  /** After `line` has been taken in the general way, finds the line feeds that follow it. */
  #listNext(line: string | undefined): string | undefined {
    const { text, index, plainEnd } = this.reader;
    if (index < plainEnd && index < text.length) this.lineFeeds.catchUp(text, index);
    return line;
  }
}
