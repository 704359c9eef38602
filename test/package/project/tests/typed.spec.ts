import { print, StringIO } from "layerio";
import { wrap } from "layerio/async";

test("types", async () => {
  const line: string = await wrap(Buffer.from("é\r\n")).readline();
  expect([...new StringIO(line).lines()]).toEqual(["é"]);
  print("printed by a test");
});
