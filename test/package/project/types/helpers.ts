import { lines } from "layerio";

export const lengths: number[] = lines("notes")
  .filter((line) => line.startsWith("a"))
  .map((line) => line.length)
  .take(3)
  .toArray();
