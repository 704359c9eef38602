import { findHandler, type Handler } from "./handlers.js";

export const HANDLER: unique symbol = Symbol("layerio.handler");

/** The `errors` of an incremental encoder or decoder. An unknown name is refused when it is assigned. */
export class Handling {
  [HANDLER]: Handler;
  #errors: string;

  constructor(errors: string) {
    this[HANDLER] = findHandler(errors);
    this.#errors = errors;
  }

  get errors(): string {
    return this.#errors;
  }

  set errors(name: string) {
    this[HANDLER] = findHandler(name);
    this.#errors = name;
  }
}
