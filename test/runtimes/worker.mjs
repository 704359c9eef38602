// A browser's worker, where the origin private file system has its synchronous handles.
import { checkRawStream } from "layerio/testing";
import { OpfsIO, wrap, wrapAsync } from "layerio/web";
import { collect, runCases, same } from "./checks.mjs";
import { IS_WEBKIT, portableCases } from "./portable-cases.mjs";
import { usingCases } from "./using-cases.mjs";

const newFile = async () =>
  (await navigator.storage.getDirectory()).getFileHandle(crypto.randomUUID(), { create: true });

const opfsCases = {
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
  async "OPFS from and into resizable memory"() {
    const raw = new OpfsIO(await (await newFile()).createSyncAccessHandle());
    const memory = new Uint8Array(new ArrayBuffer(3, { maxByteLength: 9 }));
    memory.set([1, 2, 3]);
    same([raw.write(memory), raw.seek(1), raw.readinto(memory), [...memory]], [3, 1, 2, [2, 3, 3]]);
    raw.close();
  },
};

// WebKitGTK has no origin private file system.
postMessage(await runCases({ ...portableCases(location.origin), ...usingCases, ...(IS_WEBKIT ? {} : opfsCases) }));
