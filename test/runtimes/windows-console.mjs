// Runs a program on this process's console, types keys there, and prints what the screen shows in the end.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import koffi from "koffi";

const { program, keys } = JSON.parse(process.argv[2]);
const kernel = koffi.load("kernel32.dll");
const createFile = kernel.func("void *CreateFileW(str16, uint32, uint32, void *, uint32, uint32, void *)");
const writeInput = kernel.func("int WriteConsoleInputW(void *, void *, uint32, void *)");
const readScreen = kernel.func("int ReadConsoleOutputCharacterW(void *, void *, uint32, uint32, void *)");

const [READ_AND_WRITE, SHARED, EXISTING] = [0xc0000000, 3, 3];
const [keyboard, screen] = ["CONIN$", "CONOUT$"].map((name) =>
  createFile(name, READ_AND_WRITE, SHARED, null, EXISTING, 0, null),
);
const count = Buffer.alloc(4);

for (const key of keys) {
  // An INPUT_RECORD for one press of a key.
  const record = Buffer.alloc(20);
  record.writeUInt16LE(1, 0);
  record.writeUInt32LE(1, 4);
  record.writeUInt16LE(1, 8);
  record.writeUInt16LE(key === "\r" ? 13 : 0, 10);
  record.writeUInt16LE(key.charCodeAt(0), 14);
  if (!writeInput(keyboard, record, 1, count)) throw new Error("cannot type on the console");
}

const [input, output] = ["CONIN$", "CONOUT$"].map((name) => fs.openSync(`\\\\.\\${name}`, "r+"));
const { error } = spawnSync(process.execPath, ["--input-type=module", "-e", program], {
  stdio: [input, output, output],
  timeout: 60_000,
});
if (error) throw error;

const CELLS = 2000;
const cells = Buffer.alloc(CELLS * 2);
readScreen(screen, cells, CELLS, 0, count);
console.log(cells.toString("utf16le", 0, count.readUInt32LE() * 2).replace(/ +/g, " "));
