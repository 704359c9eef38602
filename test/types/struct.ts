// Passes by compiling. It is never run.
import {
  iterUnpack,
  pack,
  packInto,
  Struct,
  type StructFields,
  type StructRecord,
  type StructValue,
  unpack,
  unpackFrom,
} from "layerio/struct";
import { typeOf } from "./type-of.js";

declare const bytes: Uint8Array;
declare const text: string;
declare const count: number;

// @ts-expect-error the assertion itself can fail
typeOf(unpack("<H", bytes)).is<number[]>();

// Every code.
typeOf(unpack("<H2sq", bytes)).is<[number, Uint8Array<ArrayBuffer>, bigint]>();
typeOf(unpack(">bBhHiI", bytes)).is<[number, number, number, number, number, number]>();
typeOf(unpack("!efdQ?", bytes)).is<[number, number, number, bigint, boolean]>();
typeOf(unpack("xcsp", bytes)).is<[Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>]>();
typeOf(unpack("FD", bytes)).is<[[number, number], [number, number]]>();
typeOf(unpack("=lL", bytes)).is<[number, number]>();
typeOf(unpack("lL", bytes)).is<[bigint, bigint]>();
typeOf(unpack("@lnNP", bytes)).is<[bigint, bigint, bigint, bigint]>();
typeOf(unpack("", bytes)).is<[]>();
typeOf(unpackFrom("<H?", bytes, 2)).is<[number, boolean]>();
typeOf(iterUnpack("<H?", bytes)).is<IterableIterator<[number, boolean]>>();

// Counts and white space.
typeOf(unpack("< 2h\t0q\n4x 0s 02? ", bytes)).is<[number, number, Uint8Array<ArrayBuffer>, boolean, boolean]>();
typeOf(unpack("<4096s1000x2c", bytes)).is<
  [Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>]
>();
typeOf(unpack("<99B10q", bytes).length).is<109>();
typeOf(unpack(`<H${count}s`, bytes)).is<[number, Uint8Array<ArrayBuffer>]>();

// What cannot be known is left open.
typeOf(unpack("<?1000000Bq", bytes)).is<[boolean, ...number[], bigint]>();
typeOf(unpack("<100B100q", bytes)).is<(number | bigint)[]>();
typeOf(unpack(`<?${count}d`, bytes)).is<[boolean, ...number[]]>();
typeOf(unpack(text, bytes)).is<StructValue[]>();
typeOf(unpack(`<H${text}`, bytes)).is<[number, ...StructValue[]]>();
typeOf(unpack(count ? "<l" : "@l", bytes)).is<[number] | [bigint]>();
type Tenfold<Text extends string> = `${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}${Text}`;
declare const long: `<q${Tenfold<Tenfold<Tenfold<"99B">>>}`;
typeOf(unpack(long, bytes)[0]).is<bigint>();

// Arguments.
pack("<H2sq?D", 1, new ArrayBuffer(2), 1n, true, [1, 2]);
pack("<qH", 1, 1n);
pack("<H2sq", ...unpack("<H2sq", bytes));
pack(text, ...unpack(text, bytes));
pack(`<${count}d`, ...new Array<number>(count));
packInto("<Hd", bytes, 0, 1, 2);
// @ts-expect-error too few
pack("<HH", 1);
// @ts-expect-error too many
pack("<H", 1, 2);
// @ts-expect-error text is not bytes
pack("<2s", "ab");
// @ts-expect-error a float is a number
packInto("<d", bytes, 0, 1n);

// Struct.
const plain = new Struct("<Hq");
typeOf(plain.format).is<"<Hq">();
typeOf(plain.names).is<null>();
typeOf(plain.unpack(bytes)).is<[number, bigint]>();
// @ts-expect-error without names, there is no object form
plain.pack({ id: 1, time: 2n });

const named = new Struct("<H2x2sq", ["id", "tag", "time"]);
type Entry = { id: number; tag: Uint8Array<ArrayBuffer>; time: bigint };
typeOf(named.names).is<readonly ["id", "tag", "time"]>();
typeOf(named.unpack(bytes)).is<Entry>();
typeOf(named.unpackFrom(bytes)).is<Entry>();
typeOf(named.iterUnpack(bytes)).is<IterableIterator<Entry>>();
named.pack(1, bytes, 2n);
named.pack(named.unpack(bytes));
named.packInto(bytes, 0, { id: 1, tag: bytes, time: 2 });
// @ts-expect-error a field is missing
named.pack({ id: 1, tag: bytes });
// @ts-expect-error a field has the wrong type
named.pack({ id: 1, tag: 2, time: 3 });

typeOf(new Struct(text, ["a"]).unpack(bytes)).is<{ a: StructValue }>();
typeOf(new Struct("<Hq", text.split(",")).unpack(bytes)).is<{ [name: string]: number | bigint }>();

// Code that works for any Struct.
function roundTrip<Format extends string, Names extends readonly string[] | null>(
  struct: Struct<Format, Names>,
  ...fields: StructFields<Format, Names>
): StructRecord<Format, Names> {
  return struct.unpack(struct.pack(...fields));
}
typeOf(roundTrip(named, 1, bytes, 2n)).is<Entry>();
export const unnamed: Struct[] = [plain, new Struct("?")];
