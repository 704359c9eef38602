import { deepStrictEqual, ok, throws } from "node:assert";
import * as one from "layerio";
import { BadGzipFile } from "layerio/gzip";
import { RecordIOWrapper, StructError } from "layerio/struct";
import * as other from "other-layerio";
import { wrap as wrapOtherAsync } from "other-layerio/async";
import { GzipFile } from "other-layerio/gzip";
import { pack } from "other-layerio/struct";

ok(one.OSError !== other.OSError);
throws(() => other.open("missing"), one.FileNotFoundError);
throws(() => new other.StringIO().fileno(), one.ValueError);
throws(() => pack("B", 256), StructError);
throws(() => new GzipFile(new one.BytesIO(one.encode("plain text"))).read(), BadGzipFile);
ok(!(new other.OSError() instanceof one.FileNotFoundError));
ok(!(new one.OSError() instanceof class extends one.OSError {}));
ok(new other.StringIO() instanceof one.TextIOBase && !(new other.BytesIO() instanceof one.TextIOBase));

const bytes = () => new other.BytesIO(Uint8Array.of(97, 10));
deepStrictEqual([...new RecordIOWrapper(bytes(), "B")], [[97], [10]]);
throws(() => [...new RecordIOWrapper(other.section(bytes(), 3), "B")], one.IncompleteReadError);
deepStrictEqual(new one.TextIOWrapper(bytes()).readlines(), ["a\n"]);
deepStrictEqual(await wrapOtherAsync(new one.BytesIO(one.encode("é\n"))).readlines(), ["é\n"]);
console.log("done");
