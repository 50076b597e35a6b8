package pds3

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/internal/base/charset"
)

const byteOrderMark = "\xef\xbb\xbf"

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'A' <= c && c <= 'Z' || 'a' <= c && c <= 'z' }

// isBlank includes line ends, and the control characters that pad records.
func isBlank(c byte) bool { return c <= ' ' }

// isBinary reports whether c has no place in text.
func isBinary(c byte) bool { return c < ' ' && (c < '\t' || c > '\r') }

func hasBinary(s string) bool { return slices.ContainsFunc([]byte(s), isBinary) }

func trimLeft(s string) string {
	for s != "" && isBlank(s[0]) {
		s = s[1:]
	}
	return s
}

func trimRight(s string) string {
	for s != "" && isBlank(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

func trimBlanks(s string) string { return trimRight(trimLeft(s)) }

// trimIndent removes leading blanks, but stays on the line.
func trimIndent(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t' || s[0] == '\r') {
		s = s[1:]
	}
	return s
}

func firstLine(s string) string {
	line, _, _ := strings.Cut(s, "\n")
	return line
}

func nextLine(s string) string {
	_, rest, _ := strings.Cut(s, "\n")
	return rest
}

// excerpt shortens the first line of s for a message.
func excerpt(s string) string {
	const most = 40
	s = trimBlanks(firstLine(s))
	if len(s) > most {
		return strings.ToValidUTF8(s[:most], "") + "..."
	}
	return s
}

// toUTF8 keeps what is UTF-8 already and reads other bytes as Windows-1252.
func toUTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	text := make([]byte, 0, len(s)+len(s)/8)
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			r = charset.Windows1252(s[0])
		}
		text, s = utf8.AppendRune(text, r), s[size:]
	}
	return string(text)
}

// isUTF16 recognises ASCII text saved as UTF-16, with or without its mark.
func isUTF16(head []byte) bool {
	if len(head) < 8 {
		return false
	}
	zeros := func(i int) bool { return head[i]|head[i+2]|head[i+4] == 0 }
	ascii := func(i int) bool { return !isBinary(head[i]) && !isBinary(head[i+2]) && !isBinary(head[i+4]) }
	return zeros(3) && ascii(2) || zeros(2) && ascii(3)
}
