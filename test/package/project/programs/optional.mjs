// Prints what each feature that needs another package gives, or its error.
import { decode, encode, print } from "layerio";
import { detectEncoding } from "layerio/detect";
import { openLocked } from "layerio/lock";

const features = [
  () => decode(encode("€", "ascii", "namereplace")),
  () => detectEncoding(encode("東京は日本の首都であり、多くの人々が住んでいます。\n".repeat(9), "cp932")),
  () => openLocked("locked", "w").close() ?? "locked",
];
for (const feature of features) {
  try {
    print(feature());
  } catch (error) {
    print(String(error));
  }
}
