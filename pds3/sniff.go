package pds3

import (
	"bytes"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

type content int

const (
	labelContent content = iota
	otherContent
	onlyComments // so far
)

// sniff tells from the start of a file whether it is a label: it must open
// with a statement and have a keyword that a settings file would not.
func sniff(head []byte, name string, fragment bool) content {
	if bytes.HasPrefix(head, []byte("PDS_VERSION_ID")) {
		return labelContent
	}
	if len(head) > 0 && (head[0] == '"' || head[0] != 0 && isBinary(head[0])) || isUTF16(head) {
		return otherContent
	}
	text := withLineFeeds(string(head))
	start := skipTrivia(text)
	key := strings.ToUpper(leadingKey(start))
	switch {
	case start == "":
		return onlyComments
	case key == "LBLSIZE" || key == "SIMPLE" || key == "XTENSION": // VICAR and FITS
		return otherContent
	case strings.HasPrefix(start, "<") || strings.HasPrefix(start, "KPL/") || strings.HasPrefix(start, `\begin`):
		return otherContent // markup and SPICE kernels, which may quote a label
	case startsAssignment(start) && fragment, startsSFDU(start) && hasLine(start, startsAssignment):
		return labelContent
	case startsAssignment(start) || startsSFDU(start):
		if hasLine(start, isTelltale) {
			return labelContent
		}
	case filename.HasExt(name, "LBL", "CAT") || fragment:
		// A stray heading does not make a file with such a name something else.
		if hasLine(start, func(line string) bool { return startsAssignment(line) && isTelltale(line) }) {
			return labelContent
		}
	}
	opening := strings.LastIndex(text[:len(text)-len(start)], "/*")
	if opening >= 0 && !strings.Contains(text[opening:], "*/") {
		return onlyComments // what follows may be the inside of a long one
	}
	return otherContent
}

// hasLine tests the lines of text, unindented, as far as any binary data.
func hasLine(text string, test func(string) bool) bool {
	for line := range strings.Lines(text) {
		if test(trimIndent(line)) {
			return true
		}
		if hasBinary(line) {
			break
		}
	}
	return false
}

var telltaleKeys = []string{
	"PDS_VERSION_ID", "ODL_VERSION_ID", "RECORD_TYPE", "RECORD_BYTES", "OBJECT", "GROUP", "BEGIN_OBJECT",
	"DATA_SET_ID", "PRODUCT_ID", "LABEL_REVISION_NOTE", "SPACECRAFT_NAME", "INSTRUMENT_ID", "TARGET_NAME",
}

func isTelltale(line string) bool {
	if startsSFDU(line) {
		line = trimLeft(line[len(leadingKey(line)):])
	}
	if !startsAssignment(line) {
		return strings.HasPrefix(line, "END") && isEndLine(line)
	}
	key := strings.ToUpper(leadingKey(line))
	return key[0] == '^' || slices.Contains(telltaleKeys, key)
}
