// Runs in a worker, where the origin private file system has its synchronous handles.
import { checkRawStream } from "layerio/testing";
import { OpfsIO, wrap, wrapAsync } from "layerio/web";
import { collect, portableCases, runCases, same } from "./portable-cases.mjs";

const root = await navigator.storage.getDirectory();
const newFile = () => root.getFileHandle(crypto.randomUUID(), { create: true });

const report = await runCases({
  ...portableCases(location.origin),
  async "OPFS as text"() {
    const file = await newFile();
    const stream = wrap(await file.createSyncAccessHandle(), "w+");
    stream.write("é\ntwo\nthree\n");
    same(
      [stream.seek(0), stream.readline(), stream.write("T"), stream.readline(), stream.truncate()],
      [0, "é\n", 1, "wo\n", 7],
    );
    stream.sync();
    stream.close();
    same(await collect(wrapAsync(await file.getFile()).lines()), ["é", "Two"]);
  },
  async "OPFS as a raw stream"() {
    const handles = await Promise.all(
      Array.from({ length: 6 }, async () => (await newFile()).createSyncAccessHandle()),
    );
    const content = Uint8Array.of(1, 2, 3, 4, 5);
    for (const handle of handles) handle.write(content);
    checkRawStream(() => new OpfsIO(handles.pop()), { content });
  },
});
postMessage(report.join("\n"));
