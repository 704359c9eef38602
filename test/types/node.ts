// Passes by compiling. It is never run.
import { spawn } from "node:child_process";
import { createReadStream, createWriteStream } from "node:fs";
import { open } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { stdin, stdout } from "layerio";
import { SocketIO, toReadable, toWritable, wrap } from "layerio/async";
import { typeOf } from "./type-of.js";

declare const [socket, request, response]: [Socket, IncomingMessage, ServerResponse];

typeOf(wrap(spawn("ls").stdout).readline()).is<Promise<string>>();
typeOf(wrap(request, "rb").read()).is<Promise<Uint8Array<ArrayBuffer>>>();
typeOf(wrap(await open("f")).read()).is<Promise<string>>();
typeOf(toReadable(stdin)).is<Readable>();
typeOf(toWritable(stdout.buffer)).is<Writable>();
wrap(createReadStream("f"));
wrap(createWriteStream("f"), "wb").write(Buffer.alloc(1));
wrap(response, "w").writeline("text");
wrap(socket, "r+").closeWrite();
wrap(socket, "r+b").closeWrite();
new SocketIO(socket).closeWrite();
