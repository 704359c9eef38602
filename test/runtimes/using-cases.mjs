// Only for bundles, where esbuild compiles `using`. Without Symbol.dispose, as in WebKit, that looks in Symbol.for.
import { BytesIO, decode, wrap, wrapAsync } from "layerio/web";
import { same } from "./checks.mjs";

export const usingCases = {
  using() {
    const target = new BytesIO();
    {
      using stream = wrap(target, "w", { closeInner: false });
      stream.write("é");
    }
    same(decode(target.getvalue()), "é");
  },
  async "await using"() {
    const stream = wrapAsync(new Blob(["a"]));
    {
      await using reader = stream;
      await reader.read();
    }
    same(stream.closed, true);
  },
};
