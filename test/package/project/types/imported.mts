import type { BytesIO } from "layerio";
import { stream } from "./required.cjs";

export const same: BytesIO = stream;
