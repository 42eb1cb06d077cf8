import { InstrumentObject } from "./instrument/object.ts";

/** One series, or a class's stock: its book, its auctions and its journal. */
export class Series extends InstrumentObject {}
