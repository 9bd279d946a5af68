// These numbers are stored in users' files: never change or reuse one.

/** How a column, the values at one position in a batch's records, is laid out. */
export const Layout = {
  /** Each value with its own Tag. Holds anything. */
  tagged: 0,
  uint8: 1,
  uint16: 2,
  int32: 3,
  float64: 4,
  /** A column of lengths, then runs of joined text. */
  strings: 5,
  /** Arrays of one length: a column for each position. */
  tuples: 6,
  /** Arrays: a column of lengths, then one of all their elements. */
  lists: 7,
  /** Objects of one shape: a column of names, then one for each property. */
  objects: 8,
  /** As `objects`, after a column that holds their class's name. */
  instances: 9,
  /** Values of several types: a column of 0 and 1, then a column for each of the two. */
  split: 10,
} as const;

export const Tag = {
  undefined: 0,
  null: 1,
  false: 2,
  true: 3,
  natural: 4,
  float64: 5,
  string: 6,
  bigint: 7,
  /** An object met earlier in the same record. */
  reference: 8,
  object: 9,
  array: 10,
  /** Only a length: the elements follow as properties. */
  sparseArray: 11,
  map: 12,
  keyMap: 13,
  set: 14,
  date: 15,
  regExp: 16,
  url: 17,
  error: 18,
  boxed: 19,
  binary: 20,
  /** A Prototype, a built-in value, then its own properties. */
  extended: 21,
  /** A class's name, its private fields that are primitive, the others, then its own properties. */
  withPrivates: 22,
  /** As a property's value: the holder's class. */
  ownClass: 23,
} as const;

export const Prototype = { builtIn: 0, none: 1, named: 2 } as const;

export const PropertyFlag = { hidden: 1, symbol: 2 } as const;

export const TEXT_ENCODINGS = ["latin1", "utf8", "utf16le"] as const;

/** Leaves room on the stack of any thread. */
export const MAX_DEPTH = 1000;
