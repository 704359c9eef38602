import { installNodeCodecs } from "../node/codecs.js";

export * from "../codecs/index.js";
export * from "../errors.js";

installNodeCodecs();
