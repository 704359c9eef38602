import { BufferedReader, BytesIO, encode, lines, open, RawIOBase } from "layerio";
import { open as openAsync } from "layerio/async";
import "layerio/cjk";
import { detectEncoding } from "layerio/detect";
import { openGzip } from "layerio/gzip";
import { openLocked } from "layerio/lock";
import { pack } from "layerio/struct";
import { AwkwardIO } from "layerio/testing";
import { wrapAsync } from "layerio/web";

class Zeros extends RawIOBase {
  override readinto(target: Uint8Array): number {
    return target.fill(0).length;
  }
}

class Passing extends BufferedReader {
  override read(size?: number | null): Uint8Array {
    return super.read(size);
  }
}

class Shouting extends BytesIO {
  override *lines(): IterableIterator<Uint8Array> {
    yield encode("A");
  }
}

export async function use(): Promise<unknown[]> {
  using file = open("data", "rb");
  await using text = await openAsync("notes");
  const line: string = await text.readline();
  // @ts-expect-error bytes are no text
  const wrong: string = file.read();
  return [
    new Blob([encode(line), pack("B", 1), openGzip("a.gz", "rb").read()]),
    new Response(file.read()),
    crypto.subtle.digest("SHA-256", await wrapAsync(new Blob([]), "rb").read()),
    [new Passing(new Zeros()), new Shouting(), new AwkwardIO(encode(wrong))],
    [detectEncoding("notes"), openLocked("notes").readline(), [...lines("notes")]],
  ];
}
