package pds3

import "strings"

// This file tells what a piece of text looks like, without parsing it. Sniffing
// and every recovery from a slip rest on these few questions.

var keyBytes = func() (set [256]bool) {
	for c := range set {
		set[c] = isLetter(byte(c)) || isDigit(byte(c)) || strings.IndexByte("_:-./", byte(c)) >= 0
	}
	return set
}()

// leadingKey returns the keyword that s starts with, or "".
func leadingKey(s string) string {
	i := 0
	if s != "" && s[0] == '^' {
		i++
	}
	if i == len(s) || !isLetter(s[i]) && !isDigit(s[i]) {
		return ""
	}
	for i < len(s) && keyBytes[s[i]] {
		i++
	}
	if s[i-1] == '/' && i < len(s) && s[i] == '*' {
		i--
	}
	return s[:i]
}

// startsAssignment reports whether s starts with a keyword and an equals sign.
func startsAssignment(s string) bool {
	key := leadingKey(s)
	return key != "" && strings.HasPrefix(trimIndent(s[len(key):]), "=")
}

// startsEnd reports whether s starts with the END of a label, and not with
// prose such as "End of mission". Padding, data or an SFDU may follow END.
func startsEnd(s string) bool {
	if len(s) < 3 || !strings.EqualFold(s[:3], "END") || len(leadingKey(s)) != 3 {
		return false
	}
	rest := trimIndent(s[3:])
	if rest == "" {
		return true
	}
	isProse := isLetter(rest[0]) && len(s)-len(rest) == len("END ") && !startsSFDU(rest)
	return !isProse && rest[0] != '='
}

// isEndLine is stricter than startsEnd, for lines that may well be prose.
func isEndLine(line string) bool {
	line = trimIndent(line)
	if !startsEnd(line) {
		return false
	}
	rest := trimIndent(line[3:])
	return rest == "" || isBlank(rest[0])
}

func isCloser(key string) bool {
	return strings.EqualFold(key, "END_OBJECT") || strings.EqualFold(key, "END_GROUP")
}

func startsStatement(s string) bool {
	return startsAssignment(s) || isCloser(leadingKey(s)) || startsEnd(s)
}

// startsSFDU recognises the 20-character labels of a Standard Formatted Data
// Unit, which wrap older PDS labels.
func startsSFDU(s string) bool {
	return (strings.HasPrefix(s, "CCSD") || strings.HasPrefix(s, "NJPL")) && len(s) >= 20 && isDigit(s[4])
}

func startsLineComment(s string) bool {
	return strings.HasPrefix(s, "#") || strings.HasPrefix(s, "//")
}

// commentLength measures the comment that s starts with. One that meets
// another comment or END before its own close was left open, and ends with its
// line. So does one that meets the end of s, but more text may yet close it, so
// that length is not certain.
func commentLength(s string) (n int, closed, certain bool) {
	for i := 2; i < len(s); i++ {
		switch s[i] {
		case '*':
			if strings.HasPrefix(s[i:], "*/") {
				return i + 2, true, true
			}
		case '/':
			if n > 0 && strings.HasPrefix(s[i:], "/*") && !strings.HasPrefix(s[i:], "/*/") {
				return n, false, true
			}
		case '\n':
			if n == 0 {
				n = i
			}
			if isEndLine(s[i+1:]) {
				return n, false, true
			}
		}
	}
	return len(firstLine(s)), false, false
}

// skipTrivia returns s from its first character that is no blank or comment.
func skipTrivia(s string) string {
	for {
		s = trimLeft(s)
		switch {
		case strings.HasPrefix(s, "/*"):
			n, _, _ := commentLength(s)
			s = s[n:]
		case startsLineComment(s):
			s = nextLine(s)
		default:
			return s
		}
	}
}
