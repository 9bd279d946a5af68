const ANY_TEXT = Symbol("%");
const ANY_ONE = Symbol("_");

type Piece = string | typeof ANY_TEXT | typeof ANY_ONE;

function pieceOf(token: string): Piece {
  if (token === "%" || token === "*") return ANY_TEXT;
  return token === "_" ? ANY_ONE : token.replace(/^\\(?=.)/s, "");
}

/**
 * JDBC's patterns: `%` is any text, `_` any character, and a backslash makes the next plain. As in Spark, case does not
 * count, `*` is `%`, and no pattern matches all. A regular expression could take exponential time.
 */
export function matcher(pattern: string | undefined): (name: string) => boolean {
  const pieces = ((pattern || "%").toLowerCase().match(/\\?./gsu) ?? []).map(pieceOf);
  return (name) => {
    const letters = [...name.toLowerCase()];
    let [piece, letter] = [0, 0];
    let retry: [piece: number, letter: number] | undefined;
    while (letter < letters.length) {
      if (pieces[piece] === ANY_TEXT) retry = [++piece, letter];
      else if (pieces[piece] === ANY_ONE || pieces[piece] === letters[letter])
        [piece, letter] = [piece + 1, letter + 1];
      else if (retry) [piece, letter] = [retry[0], ++retry[1]];
      else return false;
    }
    while (pieces[piece] === ANY_TEXT) piece++;
    return piece === pieces.length;
  };
}
