package volume

import (
	"bufio"
	"bytes"
	"crypto/md5"
	"path"
	"strings"
)

// scanAnyLine is [bufio.ScanLines] for which a lone CR ends a line too.
func scanAnyLine(data []byte, atEOF bool) (int, []byte, error) {
	if i := bytes.IndexAny(data, "\r\n"); i >= 0 && i+1 < len(data) && data[i] == '\r' && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEOF)
}

const (
	md5Digits      = 2 * md5.Size
	cellSeparators = " \t,\"'"
)

// parseChecksum reads a line of md5sum, of BSD's md5, or of a table that has the
// digest and the path in either order.
func parseChecksum(line string) (name, sum string) {
	at := indexOfDigest(line)
	if at < 0 {
		return "", ""
	}
	before, sum, after := line[:at], line[at:at+md5Digits], line[at+md5Digits:]
	// Commas part cells only in a line that has one beside its digest.
	if strings.HasSuffix(strings.TrimRight(before, ` "`), ",") ||
		strings.HasPrefix(strings.TrimLeft(after, ` "`), ",") {
		before, after = strings.ReplaceAll(before, ",", "\t"), strings.ReplaceAll(after, ",", "\t")
	}
	before, after = strings.Trim(before, cellSeparators), strings.Trim(after, cellSeparators)
	name = pathCell(after)
	inner, startsAsBSD := strings.CutPrefix(before, "MD5")
	switch {
	case startsAsBSD && strings.HasSuffix(inner, "=") && strings.Contains(inner, "("):
		name = strings.TrimSuffix(strings.TrimPrefix(strings.Trim(inner, " ="), "("), ")")
	case name == "" || !looksLikePath(name) && looksLikePath(before):
		name = pathCell(before)
	}
	if name == "" || strings.HasSuffix(name, "=") { // a keyword of an attached label
		return "", ""
	}
	name = strings.ReplaceAll(strings.TrimPrefix(name, "*"), `\`, "/")
	return path.Clean(strings.TrimLeft(name, "/")), strings.ToLower(sum)
}

// indexOfDigest returns where the first MD5 digest that stands alone starts, or -1.
func indexOfDigest(line string) int {
	start := 0 // of the run of hexadecimal digits that ends at i
	for i := range len(line) + 1 {
		if i < len(line) && strings.IndexByte("0123456789abcdefABCDEF", line[i]) >= 0 {
			continue
		}
		if i-start == md5Digits {
			opened := start == 0 || strings.IndexByte(cellSeparators+"=", line[start-1]) >= 0
			closed := i == len(line) || strings.IndexByte(cellSeparators, line[i]) >= 0
			if opened && closed {
				return start
			}
		}
		start = i + 1
	}
	return -1
}

func looksLikePath(text string) bool { return strings.ContainsAny(text, `./\`) }

// pathCell picks the path from the cells on one side of a digest.
func pathCell(text string) string {
	best := ""
	partsCells := func(r rune) bool { return r == '"' || r == '\t' }
	for _, cell := range strings.FieldsFunc(strings.ReplaceAll(text, "  ", "\t"), partsCells) {
		cell = strings.TrimSpace(cell)
		if best == "" || !looksLikePath(best) && looksLikePath(cell) {
			best = cell
		}
	}
	return best
}
