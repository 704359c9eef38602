// The compile-time twin of layout.ts: from a format literal to the types of its values.
import type { Bytes, BytesLike } from "../support/arguments.js";

/** What each kind of field gives when unpacked. */
interface Outputs {
  integer: number;
  integer64: bigint;
  float: number;
  complex: [real: number, imaginary: number];
  boolean: boolean;
  bytes: Bytes;
}

/** What each kind of field takes when packed. */
interface Inputs {
  integer: number | bigint;
  integer64: number | bigint;
  float: number;
  complex: readonly [real: number, imaginary: number];
  boolean: boolean;
  bytes: BytesLike;
}

type Kind = keyof Outputs;

type CommonKinds = Record<"b" | "B" | "h" | "H" | "i" | "I", "integer"> &
  Record<"q" | "Q", "integer64"> &
  Record<"e" | "f" | "d", "float"> &
  Record<"F" | "D", "complex"> &
  Record<"?", "boolean"> &
  Record<"c", "bytes">;
type StandardKinds = CommonKinds & Record<"l" | "L", "integer">;
type NativeKinds = CommonKinds & Record<"l" | "L" | "n" | "N" | "P", "integer64">;

type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
type Space = " " | "\t" | "\n" | "\v" | "\f" | "\r";

/** `Count` is the digits before a code. Above 99, or where it is not a literal, the length is left open. */
type Repeat<Item, Count extends string> = Count extends ""
  ? [Item]
  : Count extends Digit | `${Exclude<Digit, "0">}${Digit}`
    ? Fill<Item, Count>
    : Count extends `0${infer Rest}`
      ? Repeat<Item, Rest>
      : Item[];

type Fill<Item, Count extends string, Items extends unknown[] = []> = `${Items["length"]}` extends Count
  ? Items
  : Fill<Item, Count, [...Items, Item]>;

/** So many characters keep `Scan` within the compiler's limits on depth (1,000) and tuple length (10,000). */
type MaxSteps = 256;

/** Takes one character a step. From the first thing it cannot follow, any fields may come. */
type Scan<
  Text extends string,
  Table,
  Found extends unknown[] = [],
  Count extends string = "",
  Steps extends unknown[] = [],
> = Text extends ""
  ? Found
  : Steps["length"] extends MaxSteps
    ? [...Found, ...Kind[]]
    : Text extends `${infer Next}${infer Rest}`
      ? Next extends Space | "x"
        ? Scan<Rest, Table, Found, "", [...Steps, 0]>
        : Next extends "s" | "p"
          ? Scan<Rest, Table, [...Found, "bytes"], "", [...Steps, 0]>
          : Next extends keyof Table
            ? Scan<Rest, Table, [...Found, ...Repeat<Table[Next], Count>], "", [...Steps, 0]>
            : Next extends `${number}`
              ? Scan<Rest, Table, Found, `${Count}${Next}`, [...Steps, 0]>
              : [...Found, ...Kind[]]
      : [...Found, ...Kind[]];

type Kinds<Format extends string> = Format extends `${"<" | ">" | "=" | "!"}${infer Rest}`
  ? Scan<Rest, StandardKinds>
  : Scan<Format extends `@${infer Rest}` ? Rest : Format, NativeKinds>;

type Values<Found, Types> = Extract<{ [Index in keyof Found]: Types[Found[Index] & keyof Types] }, unknown[]>;

/** Where a name's position is not known, it may hold any of the record's values. */
type Named<Items extends unknown[], Names extends readonly string[]> = number extends Names["length"]
  ? { [Name in Names[number]]: Items[number] }
  : {
      [Index in keyof Names & `${number}` as Names[Index] & string]: Index extends keyof Items
        ? Items[Index]
        : Items[number];
    };

/** Any value that unpacking can give. */
export type StructValue = Outputs[Kind];

/** The record that a format unpacks to: a tuple or, with `Names`, an object. */
export type StructRecord<
  Format extends string,
  Names extends readonly string[] | null = null,
> = Names extends readonly string[] ? Named<Values<Kinds<Format>, Outputs>, Names> : Values<Kinds<Format>, Outputs>;

/** The arguments that pack one record: a value for each field or, with `Names`, also one object. */
export type StructFields<Format extends string, Names extends readonly string[] | null = null> =
  | Values<Kinds<Format>, Inputs>
  | (Names extends readonly string[] ? [record: Named<Values<Kinds<Format>, Inputs>, Names>] : never);
