package pds3

import "strings"

// split cuts a row at the first delimiter that gives the wanted number of cells.
// Blanks count only in a row that has no other.
func (l *layout) split(text string, wanted int) []span {
	delimited := false
	for _, delimiter := range []byte(l.delimiters) {
		isDeclared := len(l.delimiters) == 1 && wanted == 1
		if strings.IndexByte(text, delimiter) < 0 && !isDeclared {
			continue
		}
		cells := splitAt(text, l.prefix, delimiter, wanted+1)
		delimited = delimited || len(cells) != 1
		if len(cells) == wanted+1 && cells[wanted].of(text) == "" {
			cells = cells[:wanted] // the delimiter ends each cell
		}
		if len(cells) == wanted {
			return cells
		}
	}
	if cells := splitAt(text, l.prefix, ' ', wanted); !delimited && len(cells) == wanted {
		return cells
	}
	return nil
}

// closingQuote returns the place of the first quote from a given one on that is not doubled, or -1.
func closingQuote(text string, from int) int {
	for {
		i := strings.IndexByte(text[from:], '"')
		if i < 0 {
			return -1
		}
		if !strings.HasPrefix(text[from+i:], `""`) {
			return from + i
		}
		from += i + len(`""`)
	}
}

// splitAt cuts text at a delimiter outside quotes; a space stands for any run
// of blanks. It returns nil for more cells than most, or for a stray quote.
func splitAt(text string, from int, delimiter byte, most int) []span {
	skipPadding := func(at int) int {
		for at < len(text) && isBlank(text[at]) && (delimiter == ' ' || text[at] != delimiter) {
			at++
		}
		return at
	}
	cells := make([]span, 0, min(most, len(text)+1))
	for at := skipPadding(min(from, len(text))); len(cells) < most; {
		cell := span{at, len(text)}
		next := len(text) // the delimiter's place
		if at < len(text) && text[at] == '"' {
			// A quote closes the cell only if a delimiter follows. Doubled quotes are
			// passed over, unless the writer plainly did not double them all.
			cell = span{at + 1, at}
			if end := closingQuote(text, at+1); end >= 0 {
				if after := skipPadding(end + 1); after == len(text) || text[after] == delimiter {
					cell.end = end - 1
				}
			}
			for {
				i := strings.IndexByte(text[cell.end+1:], '"')
				if i < 0 {
					return nil
				}
				cell.end += 1 + i
				next = cell.end + 1
				if delimiter != ' ' {
					next = skipPadding(next)
				}
				if next == len(text) || text[next] == delimiter {
					break
				}
			}
		} else {
			if i := strings.IndexByte(text[at:], delimiter); i >= 0 {
				cell.end, next = at+i, at+i
			}
			if strings.IndexByte(cell.of(text), '"') >= 0 {
				return nil
			}
		}
		cells = append(cells, cell.trimmed(text))
		if next == len(text) {
			return cells
		}
		at = skipPadding(next + 1)
		if at == len(text) && delimiter == ' ' {
			return cells
		}
	}
	return nil
}
