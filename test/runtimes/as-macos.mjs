// Loaded first, this makes layerio take macOS's branches. The system calls under them are still Linux's.
Object.defineProperty(process, "platform", { value: "darwin" });
