// Loaded first, this makes layerio take macOS's branches. The system calls under them are still Linux's.
import { createRequire } from "node:module";

// It picks its binary by the platform.
createRequire(import.meta.url)("koffi");
Object.defineProperty(process, "platform", { value: "darwin" });
