import { installNode } from "../install.js";

export { detectEncoding } from "../detect/detect-encoding.js";

installNode();
