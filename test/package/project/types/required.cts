import { BytesIO } from "layerio";

export const stream = new BytesIO();
