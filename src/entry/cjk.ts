import { registerCjkCodecs } from "../codecs/cjk.js";

registerCjkCodecs();
