import { open } from "layerio";

console.log(open("notes").read());
