import { lines, print, writeText } from "layerio";
import { readText } from "layerio/async";
import required from "./required.cjs";

async function main() {
  writeText("data.gz", "東京\n", { encoding: "cp932", compression: "auto" });
  print([...lines("data.gz", { encoding: "cp932", compression: "auto" })][0]);
  print(await readText("missing").catch((error) => error.constructor === required.FileNotFoundError));
  writeText("last", "done");
  required.print(await readText("last"));
}
main();
