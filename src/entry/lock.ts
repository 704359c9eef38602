import { installNode } from "../install.js";

export { type LockOptions, openLocked, openLockedAsync } from "../files/lock/open-locked.js";

installNode();
