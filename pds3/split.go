package pds3

import "strings"

// split cuts a row at the first delimiter that gives a cell for each field.
// Blanks count only in a row that has no other.
func (l *layout) split(text string) []span {
	delimited := false
	for _, delimiter := range []byte(l.delimiters) {
		if strings.IndexByte(text, delimiter) < 0 {
			continue
		}
		cells := splitAt(text, l.prefix, delimiter, len(l.fields)+1)
		delimited = delimited || len(cells) != 1
		if len(cells) == len(l.fields)+1 && cells[len(l.fields)].of(text) == "" {
			cells = cells[:len(l.fields)] // the delimiter ends each cell
		}
		if len(cells) == len(l.fields) {
			return cells
		}
	}
	if cells := splitAt(text, l.prefix, ' ', len(l.fields)); !delimited && len(cells) == len(l.fields) {
		return cells
	}
	return nil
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
			// A quote closes the cell only if a delimiter follows.
			cell = span{at + 1, at}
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
