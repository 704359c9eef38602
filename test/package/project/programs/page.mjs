import { StringIO } from "layerio";
import { wrap } from "layerio/async";
import { IOBase } from "layerio/web";

const text = new StringIO("a\nb\n");
wrap(new Blob(["é\r\n"]))
  .readline()
  .then((line) => console.log(JSON.stringify([[...text.lines()], line, text instanceof IOBase])));
